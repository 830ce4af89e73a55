type LogMethod = (fields: object, message: string) => void;

/** The part of pino that the pipeline uses; Fastify's logger fits it too. */
export type Log = Record<'debug' | 'info' | 'warn' | 'error', LogMethod>;
