import type { Log } from '../site/log.js';

const quiet = (): void => undefined;
const report = ({ file, line }: { file?: string; line?: number }, message: string): void => {
  console.error(`trifold: ${file && line ? `${file}:${line}: ` : ''}${message}`);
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
