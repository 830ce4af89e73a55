import type { Log } from '../log.js';

const quiet = (): void => undefined;
const report = (_fields: object, message: string): void => {
  console.error(`trifold: ${message}`);
};

/** Warnings, errors and what a stylesheet has to say, on standard error. */
export const CONSOLE_LOG: Log = {
  debug: quiet,
  info(fields, message) {
    if (message.startsWith('xsl:message')) report(fields, message);
  },
  warn: report,
  error: report,
};
