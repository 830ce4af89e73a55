import { resolve } from 'node:path';
import type { Command } from 'commander';
import { defaultSite } from '../site/files/layout.js';
import { isLoopback } from '../server/http/dev/loopback.js';
import type { ServerOptions } from '../server/http/server.js';
import { prepareShutdown } from '../server/http/shutdown.js';
import {
  addPublishingSettings,
  isOn,
  publishingOptionsOf,
  setting,
  SITE_HELP,
  toggle,
  wholeNumber,
  type PublishingSettings,
} from './options.js';
import { addProxyOptions } from './proxy-options.js';
import { openLog } from './server-log.js';

interface ServeOptions
  extends
    PublishingSettings,
    Omit<ServerOptions, 'accessLog' | 'allFiles' | 'crawlers' | 'polyfill' | 'view' | 'preview' | 'logger'> {
  port: number;
  host: string;
  logLevel: string;
  accessLog: 'on' | 'off';
  preview: 'on' | 'off';
  crawlers: 'on' | 'off';
  shutdownSeconds: number;
}

const toPort = wholeNumber(0, 65535);

export function addServe(program: Command): void {
  const command = program
    .command('serve')
    .description('serve a site')
    .argument('[site]', SITE_HELP)
    .addOption(setting('--dev', 'show errors in the page and reload after an edit; on loopback only'))
    .addOption(setting('--port <n>', 'port to listen on; PORT works too').argParser(toPort).default(3000))
    .addOption(setting('--host <address>', 'address to listen on').default('127.0.0.1'))
    .addOption(
      setting('--log-level <level>', 'least level to log')
        .choices(['debug', 'info', 'warn', 'error', 'silent'])
        .default('info'),
    )
    .addOption(toggle('--access-log', 'log every request', 'off'))
    .addOption(toggle('--preview', 'serve /-/preview', 'on'))
    .addOption(toggle('--crawlers', 'give search engines and link previews the pages', 'off'))
    .addOption(
      setting('--shutdown-seconds <n>', 'time for open requests to finish after SIGTERM')
        .argParser(wholeNumber(0))
        .default(25),
    )
    .addHelpText(
      'after',
      '\nExamples:\n  trifold serve wines.xml\n  trifold serve my-site --dev\n  trifold serve /var/www/html --host 0.0.0.0 --port 8080',
    )
    .action(serve);
  addPublishingSettings(command);
  addProxyOptions(command);
}

async function serve(folder: string | undefined, options: ServeOptions, command: Command): Promise<void> {
  const port = portOf(options, command);
  const dev = isOn('dev', command);
  if (dev && !isLoopback(options.host))
    command.error(
      `error: --dev shows the site's source, so it listens on loopback only, not on ${options.host}`,
    );
  // Loaded here, so that the other commands start quickly.
  const [{ createServer }, logger] = await Promise.all([
    import('../server/http/server.js'),
    openLog(options.logLevel, dev || process.stdout.isTTY),
  ]);
  const site = resolve(folder ?? defaultSite());
  const app = createServer({
    ...options,
    ...publishingOptionsOf(options),
    site,
    trustUpstreamStylesheets: isOn('trustUpstreamStylesheets', command),
    limits: options,
    preview: options.preview === 'on',
    crawlers: options.crawlers === 'on',
    allFiles: options.allFiles === 'on',
    accessLog: options.accessLog === 'on',
    dev,
    logger,
  });
  const shutDown = prepareShutdown(app);
  try {
    await app.listen({
      port,
      host: options.host,
      listenTextResolver: (address) => `Serving ${site} at ${address}`,
    });
  } catch (error) {
    await app.close();
    throw error;
  }
  for (const signal of ['SIGINT', 'SIGTERM']) {
    process.once(signal, () => {
      app.log.info('shutting down');
      void shutDown(options.shutdownSeconds).then((isClean) => {
        if (!isClean) process.exitCode = 1;
      });
    });
  }
}

/** The flag and TRIFOLD_PORT come before PORT. */
function portOf({ port }: ServeOptions, command: Command): number {
  const { PORT } = process.env;
  if (!PORT || command.getOptionValueSource('port') !== 'default') return port;
  try {
    return toPort(PORT);
  } catch {
    return command.error(`error: PORT is "${PORT}"; it must be a whole number from 0 to 65535`);
  }
}
