import type { Problem } from '../engine/errors.js';

type LogMethod = (fields: object, message: string) => void;

/** The part of pino that the pipeline uses; Fastify's logger fits it too. */
export type Log = Record<'debug' | 'info' | 'warn' | 'error', LogMethod>;

const quiet = (): void => undefined;
export const SILENT: Log = { debug: quiet, info: quiet, warn: quiet, error: quiet };

/**
 * Logs a stylesheet's xsl:message output and the engine's warnings about it. A missing document with a literal name
 * is logged as an error, which fails `check` and `build`.
 */
export function logRemarks(
  log: Log,
  about: object,
  { messages = [], warnings = [] }: { messages?: string[]; warnings?: (Problem & { isLiteral?: boolean })[] },
): void {
  // The engine also reports a missing document as a message, for library users. Do not log it twice.
  for (const message of messages)
    if (!warnings.some(({ cause }) => cause === message)) log.info(about, `xsl:message: ${message}`);
  for (const { cause, isLiteral, ...place } of warnings)
    log[isLiteral ? 'error' : 'warn']({ ...about, ...place }, cause);
}
