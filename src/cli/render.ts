import { existsSync, readFileSync, statSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { InvalidArgumentError, type Command } from 'commander';
import { choiceOf, DEVICE_CLASSES, type DeviceClass } from '../config/model.js';
import type { Log } from '../log.js';
import type { View } from '../render/request.js';
import { defaultSite, layoutOf, type SiteLayout } from '../source/layout.js';
import { addSiteSettings, wholeNumber, type SiteSettings } from './options.js';

/** Paging parameters choose the items, as they do in a URL. The others go to the stylesheet as they are. */
interface Params {
  view: View;
  parameters: Record<string, string>;
}

interface RenderOptions extends SiteSettings {
  site?: string;
  profile?: DeviceClass;
  param?: Params;
}

const quiet = (): void => undefined;
const report = (_fields: object, message: string): void => {
  console.error(`trifold: ${message}`);
};
const CONSOLE_LOG: Log = { debug: quiet, info: quiet, warn: report, error: report };

export function addRender(program: Command): void {
  const command = program
    .command('render')
    .description('print the bytes that the server would send for a document')
    .argument('<file>', "an XML document: any file, or a name in the site's catalogs/")
    .option(
      '--site <site>',
      'site whose rules and stylesheets to use (default: this folder if it is a site, else the demo)',
    )
    .option('--profile <class>', 'PC, PDA or PHONE (default: PC)', toDevice)
    .option(
      '--param <name=value>',
      'a stylesheet parameter; repeatable; Start, Query and Item choose the items',
      addParam,
    )
    .addHelpText(
      'after',
      '\nExample:\n  trifold render catalogs/dvdlist.xml --profile PHONE --param Start=11',
    )
    .action(render);
  addSiteSettings(command);
}

async function render(file: string, options: RenderOptions): Promise<void> {
  const { layout, path } = place(file, layoutOf(options.site ?? defaultSite()));
  const { Site } = await import('../render/site.js');
  const site = new Site({
    layout,
    log: CONSOLE_LOG,
    cacheDir: options.cacheDir,
    limits: { ...options, workers: 1 },
  });
  try {
    const page = await site.page({ path, device: options.profile ?? 'PC', ...options.param });
    process.stdout.write(page?.body ?? readFileSync(site.locate(path)));
  } finally {
    await site.close();
  }
}

/** A file from elsewhere is rendered as if its own folder were the site's catalogs/. */
function place(file: string, layout: SiteLayout): { layout: SiteLayout; path: string } {
  const found = [resolve(file), join(layout.catalogs, file)].find(
    (path) => existsSync(path) && statSync(path).isFile(),
  );
  if (found === undefined) throw new Error(`${file}: no such file, here or in ${layout.catalogs}`);
  const segments = relative(layout.catalogs, found);
  if (!isAbsolute(segments) && !segments.startsWith(`..${sep}`))
    return { layout, path: segments.replaceAll(sep, '/') };
  return { layout: { ...layout, catalogs: dirname(found) }, path: basename(found) };
}

function toDevice(text: string): DeviceClass {
  const device = choiceOf(DEVICE_CLASSES, text);
  if (!device) throw new InvalidArgumentError(`It must be one of ${DEVICE_CLASSES.join(', ')}.`);
  return device;
}

function addParam(text: string, { view, parameters }: Params = { view: {}, parameters: {} }): Params {
  const [, name, value = ''] = /^([^=]+)=([^]*)$/.exec(text) ?? [];
  if (name === undefined) throw new InvalidArgumentError('It must be NAME=VALUE.');
  if (name === 'Start') view.start = wholeNumber(1)(value);
  if (name === 'Query') view.query = value || undefined;
  if (name === 'Item') view.item = value || undefined;
  return { view, parameters: { ...parameters, [name]: value } };
}
