import type { Problem } from '../engine/errors.js';

type LogMethod = (fields: object, message: string) => void;

/** The part of pino that the pipeline uses; Fastify's logger fits it too. */
export type Log = Record<'debug' | 'info' | 'warn' | 'error', LogMethod>;

const quiet = (): void => undefined;
export const SILENT: Log = { debug: quiet, info: quiet, warn: quiet, error: quiet };

/** Logs what a stylesheet has said by xsl:message, and what our engine warns of in it. */
export function logRemarks(
  log: Log,
  about: object,
  remarks: { messages?: string[]; warnings?: Problem[] },
): void {
  for (const message of remarks.messages ?? []) log.info(about, `xsl:message: ${message}`);
  for (const { cause, ...place } of remarks.warnings ?? []) log.warn({ ...about, ...place }, cause);
}
