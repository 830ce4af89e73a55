import type { Logger } from 'pino';
import { showStatus } from './report/status-line.js';

/** Opens the server's log on standard output, as readable text or JSON. A line that cannot be written is dropped. */
export async function openLog(level: string, isPretty: boolean): Promise<Logger> {
  const [{ pino }, format] = await Promise.all([import('pino'), isPretty ? loadPrettyFormatter() : String]);
  const { stdout, stderr } = process;
  stderr.on('error', () => undefined);
  stdout.removeAllListeners('error').on('error', () => undefined);
  stdout.once('error', ({ message }: Error) => {
    stderr.write(`trifold: the log cannot be written, and lines are lost: ${message}\n`);
  });
  const write = (line: string): void => {
    if (stdout.isTTY) showStatus('');
    stdout.write(format(line));
  };
  // pino's default destination would retry forever on a full disk.
  return pino({ level }, { write });
}

async function loadPrettyFormatter(): Promise<(line: string) => string> {
  const { prettyFactory } = await import('pino-pretty');
  return prettyFactory({
    singleLine: true,
    translateTime: 'SYS:HH:MM:ss',
    ignore: 'pid,hostname,reqId,code,cause,file,line',
    messageFormat: ({ file, msg }) =>
      (typeof file === 'string' && !String(msg).startsWith(file) ? `${file}: ` : '') + String(msg),
  });
}
