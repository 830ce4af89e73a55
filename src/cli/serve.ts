import { validateHeaderName } from 'node:http';
import { resolve } from 'node:path';
import type { Command } from 'commander';
import type { FastifyInstance } from 'fastify';
import { pino } from 'pino';
import { defaultSite } from '../source/layout.js';
import { toBasePath, toUpstream } from '../source/mount.js';
import { addSiteSettings, checkedBy, setting, wholeNumber, type SiteSettings } from './options.js';

interface ServeOptions extends SiteSettings {
  port: number;
  host: string;
  logLevel: string;
  accessLog: 'on' | 'off';
  preview: 'on' | 'off';
  upstream?: string;
  trustUpstreamStylesheets?: boolean;
  originParams?: string[];
  basePath?: string;
  profileHeader?: string;
  sharedMaxAge?: number;
  trustProxy?: string;
  shutdownSeconds: number;
}

const toPort = wholeNumber(0, 65535);

export function addServe(program: Command): void {
  const command = program
    .command('serve')
    .description('serve a site')
    .argument(
      '[site]',
      'folder with config/, stylesheets/ and catalogs/ (default: this one if it is a site, else the demo)',
    )
    .addOption(setting('--port <n>', 'port to listen on; PORT works too').argParser(toPort).default(3000))
    .addOption(setting('--host <address>', 'address to listen on').default('127.0.0.1'))
    .addOption(
      setting('--log-level <level>', 'least level to log')
        .choices(['debug', 'info', 'warn', 'error', 'silent'])
        .default('info'),
    )
    .addOption(setting('--access-log <state>', 'log every request').choices(['on', 'off']).default('off'))
    .addOption(setting('--preview <state>', 'serve /-/preview').choices(['on', 'off']).default('on'))
    .addOption(
      setting('--shutdown-seconds <n>', 'time for open requests to finish after SIGTERM')
        .argParser(wholeNumber(0))
        .default(25),
    )
    .optionsGroup('In front of an origin:')
    .addOption(
      setting('--upstream <url>', 'take documents from this server, not from catalogs/').argParser(
        checkedBy(toUpstream),
      ),
    )
    .addOption(setting('--trust-upstream-stylesheets', 'run stylesheets that come from the origin'))
    .addOption(
      setting('--origin-params <names>', "query parameters that are the origin's, such as q,start").argParser(
        (text) => text.match(/[^\s,]+/g) ?? [],
      ),
    )
    .optionsGroup('Behind a proxy:')
    .addOption(
      setting('--base-path <path>', 'serve the site under this path').argParser(checkedBy(toBasePath)),
    )
    .addOption(
      setting('--profile-header <name>', 'take the device class from this request header').argParser(
        checkedBy(validateHeaderName),
      ),
    )
    .addOption(
      setting(
        '--shared-max-age <seconds>',
        'how long a shared cache may keep a page (default: 1 with --profile-header, else 0)',
      ).argParser(wholeNumber(0)),
    )
    .addOption(setting('--trust-proxy <addresses>', 'proxies whose X-Forwarded-Host and -Proto are believed'))
    .addHelpText('after', '\nExample:\n  trifold serve my-site --host 0.0.0.0 --port 8080')
    .action(serve);
  addSiteSettings(command);
}

async function serve(folder: string | undefined, options: ServeOptions, command: Command): Promise<void> {
  const port = portOf(options, command);
  // Loaded here, so that the other commands start quickly.
  const { createServer } = await import('../http/server.js');
  const site = resolve(folder ?? defaultSite());
  const app = createServer({
    ...options,
    site,
    trustUpstreamStylesheets: isOn('trustUpstreamStylesheets', command),
    limits: options,
    preview: options.preview === 'on',
    accessLog: options.accessLog === 'on',
    logger: pino({ level: options.logLevel }),
  });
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
  for (const signal of ['SIGINT', 'SIGTERM'])
    process.once(signal, () => void drain(app, options.shutdownSeconds));
}

/** Finishes the requests in flight. Node closes idle connections only once, and would wait for the others. */
async function drain(app: FastifyInstance, seconds: number): Promise<void> {
  const { server, log } = app;
  log.info('shutting down');
  const idle = setInterval(server.closeIdleConnections.bind(server), 100);
  const late = setTimeout(server.closeAllConnections.bind(server), seconds * 1000);
  await app.close();
  clearInterval(idle);
  clearTimeout(late);
}

/** Commander takes a switch as given if its variable is set at all, even to "false". */
function isOn(name: string, command: Command): boolean {
  if (command.getOptionValueSource(name) !== 'env') return command.getOptionValue(name) === true;
  const variable = command.options.find((option) => option.attributeName() === name)?.envVar ?? '';
  const value = process.env[variable] ?? '';
  if (!/^(1|true|on|yes|0|false|off|no|)$/i.test(value))
    command.error(`error: ${variable} is "${value}"; it must be true or false`);
  return /^(1|true|on|yes)$/i.test(value);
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
