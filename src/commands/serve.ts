import { availableParallelism } from 'node:os';
import { resolve } from 'node:path';
import { InvalidArgumentError, type Command } from 'commander';
import type { Logger } from 'pino';
import { releaseLargeBlocks } from './allocator.js';
import { delayOptimisingWasm, keepHeapsSmall, keepPagesInYoungHeap } from './v8-flags.js';
import { defaultSite } from '../sources/files/layout.js';
import { isLoopback } from '../server/admin/dev/loopback.js';
import type { ServerOptions } from '../server/http/server.js';
import { prepareShutdown } from '../server/http/shutdown.js';
import {
  addPublishingSettings,
  validatedSetting,
  isOn,
  listSetting,
  setting,
  SITE_HELP,
  toggle,
  wholeNumber,
} from './options.js';
import { toBasePath, toHost, toUpstream } from '../sources/files/mount.js';
import { writeCommand } from './write-command.js';
import { showStatus } from './report/status-line.js';
import { openLog } from './server-log.js';
import { connectToSiblings, takeConnections } from '../server/cluster/siblings.js';
import type { Limits } from '../common/limits.js';

interface ServeOptions extends Partial<Limits>, Omit<ServerOptions, 'logger'> {
  processes: number;
  port: number;
  host: string;
  logLevel: string;
  shutdownSeconds: number;
}

const SIGNALS = ['SIGINT', 'SIGTERM'];
const MAX_PROCESSES = 256;
const toPort = wholeNumber(0, 65535);

function toProcesses(text: string): number {
  if (text === 'auto') return availableParallelism();
  if (/^[1-9]\d*$/.test(text) && Number(text) <= MAX_PROCESSES) return Number(text);
  throw new InvalidArgumentError(`It must be auto, or a whole number from 1 to ${MAX_PROCESSES}.`);
}

export function addServe(program: Command): void {
  const command = program
    .command('serve')
    .description('serve a site, a folder or one XML file over HTTP')
    .argument('[site]', SITE_HELP)
    .addOption(
      setting(
        '--dev',
        'show errors in the page, reload it after an edit, and serve /-/fields; listens only on loopback',
      ),
    )
    .addOption(
      setting('--port <n>', 'port to listen on; the variable PORT works too').argParser(toPort).default(3000),
    )
    .addOption(setting('--host <address>', 'address to listen on').default('127.0.0.1'))
    .addOption(
      setting('--processes <n>', 'number of server processes, or auto for one on each core')
        .argParser(toProcesses)
        .default(1),
    )
    .addOption(
      setting('--log-level <level>', 'lowest level to log')
        .choices(['debug', 'info', 'warn', 'error', 'silent'])
        .default('info'),
    )
    .addOption(toggle('--access-log', 'log one line for every request', 'off'))
    .addOption(toggle('--preview', 'serve /-/preview (default: on with --dev and for the demo)'))
    .addOption(
      toggle('--metrics', 'let anyone read /-/metrics, and not only a direct request from loopback', 'off'),
    )
    .addOption(toggle('--crawlers', 'send pages, and not XML, to search engines and link previews', 'on'))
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

/** Adds the options for running in front of an origin server or behind a proxy. */
function addProxyOptions(command: Command): void {
  for (const option of [
    validatedSetting('--upstream <url>', 'act as a reverse proxy for this server, the origin', toUpstream),
    validatedSetting(
      '--upstream-host <name>',
      'the Host header for the origin, or "client" to pass on the client\'s',
      toHost,
    ),
    setting('--trust-upstream-stylesheets', 'run stylesheets that come from the origin'),
    toggle('--origin-html', "convert the origin's own HTML for phones, and give it the polyfill", 'off'),
    listSetting(
      '--origin-params <names>',
      'query parameters that go to the origin and not to Trifold, such as q,start',
    ),
  ])
    command.addOption(option.helpGroup('In front of an origin:'));
  for (const option of [
    validatedSetting('--base-path <path>', 'serve the site under this path', toBasePath),
    validatedSetting('--profile-header <name>', 'take the device class from this request header', (name) => {
      process.getBuiltinModule('node:http').validateHeaderName(name);
    }),
    setting(
      '--shared-max-age <seconds>',
      'how long a shared cache may keep a page (default: 1 with --profile-header, else 0)',
    ).argParser(wholeNumber(0)),
    setting(
      '--trust-proxy <addresses>',
      'comma-separated addresses of proxies whose X-Forwarded-Host and X-Forwarded-Proto are trusted',
    ),
  ])
    command.addOption(option.helpGroup('Behind a proxy:'));
}

async function serve(folder: string | undefined, options: ServeOptions, command: Command): Promise<void> {
  // By default SIGHUP ends a process. Until there is a configuration to check again, it does nothing.
  process.on('SIGHUP', () => undefined);
  const port = choosePort(options, command);
  const dev = isOn('dev', command);
  if (dev && !isLoopback(options.host))
    command.error(
      `error: --dev shows the site's source, so it listens on loopback only, not on ${options.host}`,
    );
  const logger = await openLog(options.logLevel, dev || process.stdout.isTTY);
  const site = resolve(folder ?? defaultSite());
  if (dev && options.processes > 1)
    logger.warn('--processes has no effect with --dev, which runs one process');
  const cluster = !dev && options.processes > 1 ? (await import('node:cluster')).default : undefined;
  if (cluster?.isPrimary) return supervise(site, { ...options, port }, logger);

  // The server is imported on demand, so that the other commands start quickly.
  const { createServer } = await import('../server/http/server.js');
  await releaseLargeBlocks();
  delayOptimisingWasm();
  keepPagesInYoungHeap();
  // A proxy's heap is small anyway, and with this flag the bodies it relays would cause constant garbage collection.
  if (!options.upstream) keepHeapsSmall();
  const worker = cluster?.worker;
  let isStopping = false;
  const stop = (): void => {
    if (isStopping) return;
    isStopping = true;
    if (!worker) logger.info('shutting down');
    void shutDown(options.shutdownSeconds).then((isClean) => {
      if (!isClean) process.exitCode = 1;
      worker?.disconnect();
    });
  };
  const app = createServer({
    ...options,
    site,
    trustUpstreamStylesheets: isOn('trustUpstreamStylesheets', command),
    limits: options,
    dev,
    command: writeCommand(command),
    logger,
    showStatus: process.stdout.isTTY && options.logLevel !== 'silent' ? showStatus : undefined,
    siblings: worker && (await connectToSiblings(worker, options.processes)),
  });
  const shutDown = prepareShutdown(app);
  const reload = (): void => {
    app.reloadConfig();
  };
  // Handle signals before the address is logged, since whoever reads that line may send one at once.
  if (!worker)
    app.server.prependOnceListener('listening', () => {
      for (const signal of SIGNALS) process.once(signal, stop);
      process.on('SIGHUP', reload);
    });
  try {
    if (worker) await app.ready();
    else
      await app.listen({
        port,
        host: options.host,
        listenTextResolver: (address) => `Serving ${site} at ${address}`,
      });
  } catch (error) {
    await app.close();
    throw error;
  }
  if (!worker) return;
  takeConnections(worker, app.server, { stop, reload });
  logger.info(`process ${process.pid} listens`);
}

async function supervise(
  site: string,
  { processes, host, port: wanted, shutdownSeconds }: ServeOptions,
  logger: Logger,
): Promise<void> {
  const { Supervisor } = await import('../server/cluster/supervisor.js');
  const supervisor = new Supervisor(processes, logger);
  for (const signal of SIGNALS)
    process.once(signal, () => {
      logger.info('shutting down');
      void supervisor.stop(shutdownSeconds);
    });
  process.on('SIGHUP', () => {
    supervisor.reloadConfig();
  });
  const port = await supervisor.start(wanted, host);
  if (port) logger.info(`Serving ${site} at http://${host.includes(':') ? `[${host}]` : host}:${port}`);
}

/** --port and TRIFOLD_PORT take precedence over PORT. */
function choosePort({ port }: ServeOptions, command: Command): number {
  const { PORT } = process.env;
  if (!PORT || command.getOptionValueSource('port') !== 'default') return port;
  try {
    return toPort(PORT);
  } catch {
    return command.error(`error: PORT is "${PORT}"; it must be a whole number from 0 to 65535`);
  }
}
