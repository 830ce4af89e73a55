import type { Problem } from '../engine/errors.js';

type LogMethod = (fields: object, message: string) => void;

/** The part of pino that the pipeline uses; Fastify's logger fits it too. */
export type Log = Record<'debug' | 'info' | 'warn' | 'error', LogMethod>;

const quiet = (): void => undefined;
export const SILENT: Log = { debug: quiet, info: quiet, warn: quiet, error: quiet };

/**
 * Logs what a stylesheet has said by xsl:message, and what the engine warns of in it.
 * A missing document with a literal name is logged as an error, which fails `check` and `build`.
 */
export function logRemarks(
  log: Log,
  about: object,
  { messages = [], warnings = [] }: { messages?: string[]; warnings?: (Problem & { isLiteral?: boolean })[] },
): void {
  // The engine reports a missing document as a message too, for the library's callers.
  for (const message of messages)
    if (!warnings.some(({ cause }) => cause === message)) log.info(about, `xsl:message: ${message}`);
  for (const { cause, isLiteral, ...place } of warnings)
    log[isLiteral ? 'error' : 'warn']({ ...about, ...place }, cause);
}
