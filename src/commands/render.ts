import { readFileSync, statSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { InvalidArgumentError, Option, type Command } from 'commander';
import { NO_CONFIG, type DeviceClass } from '../config/model.js';
import { resolveProfile } from '../config/profiles.js';
import { messageOf } from '../engine/errors.js';
import { withFolderAbove } from '../sources/files/above.js';
import type { DocumentBytes } from '../sources/files/document-bytes.js';
import {
  defaultSite,
  detectLayout,
  shownName,
  withShownNames,
  type SiteLayout,
} from '../sources/files/layout.js';
import { tooLarge } from '../sources/files/site-files.js';
import { encodePath } from '../sources/files/site-url.js';
import { withDefaults, type AllLimits } from '../common/limits.js';
import { PACKAGE_ROOT } from '../common/package.js';
import type { PageQuery } from '../render/page-query.js';
import { askAsBrowser } from '../server/ask.js';
import { bytesSource, fileSource } from '../sources/source.js';
import type { Site } from '../server/site/site.js';
import { MEGABYTE } from '../engine/units.js';
import type { Rendered } from '../render/jobs/render.js';
import { DIALECT_NAMES, type DialectName } from '../engine/xslt/libxslt/dialect.js';
import { CONSOLE_LOG } from './report/console-report.js';
import { showStatus } from './report/status-line.js';
import { addSiteSettings, toDevice, vocabularySetting, type SiteSettings } from './options.js';
import { saveUnder, collectSecondaryFiles } from './save.js';

interface RenderOptions extends SiteSettings {
  site?: string;
  profile?: DeviceClass;
  param?: Record<string, string>;
  stylesheet?: string;
  dialect?: DialectName;
  out?: string;
  vocabulary?: string[];
}

interface Input {
  path: string;
  download?: DocumentBytes;
  pageQuery: PageQuery;
}

/** Standard input is treated as a file of this name in catalogs/, or with --stylesheet in the current folder. */
const INPUT_NAME = 'standard-input.xml';

export function addRender(program: Command): void {
  const command = program
    .command('render')
    .description('print the page that the server would send for a document')
    .argument('<file>', "an XML document: any file, a name in the site's catalogs/, or - for standard input")
    .option(
      '--site <site>',
      'the site whose rules and stylesheets to use (default: this folder if it is a site, else the demo)',
    )
    .option('--profile <class>', 'the device class: PC, PDA or PHONE (default: PC)', toDevice)
    .option(
      '--param <name=value>',
      'a stylesheet parameter, which may be repeated; Start, Query and Item work as ?start=, ?q= and ?item= do',
      addParam,
    )
    .option(
      '--stylesheet <file>',
      'use this stylesheet and no site; it may read any local file, and without --profile it is not paged and its xsl:output applies',
    )
    .addOption(
      new Option('--dialect <name>', "run the stylesheet as XSLT 1.0, with that processor's quirks").choices(
        DIALECT_NAMES,
      ),
    )
    .addOption(vocabularySetting())
    .option('--out <dir>', 'folder for the extra files that a stylesheet writes')
    .addHelpText(
      'after',
      '\nExamples:\n  trifold render catalogs/dvdlist.xml --profile PHONE --param Start=11\n  trifold render book.xml --stylesheet chapters.xsl --out html',
    )
    .action(render);
  addSiteSettings(command);
}

async function render(file: string, options: RenderOptions, command: Command): Promise<void> {
  const { stylesheet, profile, out, cacheDir } = options;
  // With --stylesheet and no --profile, the output must not depend on a site that happens to be in this folder.
  const asServed = stylesheet === undefined || profile !== undefined;
  const folder = options.site ?? (asServed ? defaultSite() : PACKAGE_ROOT);
  const pageQuery = asServed ? readPageQuery(options.param, command) : {};
  const whole = detectLayout(folder, options);
  const download = file === '-' ? await readStandardInput(withDefaults(options)) : undefined;
  const { layout, path } =
    stylesheet === undefined && !download
      ? locateInput(file, whole, withDefaults(options))
      : { layout: whole, path: download ? INPUT_NAME : file };
  const config =
    asServed || options.site !== undefined
      ? new (await import('../config/live.js')).LiveConfig(layout.configFile, CONSOLE_LOG, options.vocabulary)
      : NO_CONFIG;
  const { Site } = await import('../server/site/site.js');
  // For a file outside the site, messages should not call its folder "catalogs/".
  const shown = { ...layout, isPlain: layout.isPlain ?? layout.catalogs !== whole.catalogs };
  const site = new Site({
    layout,
    config,
    log: withShownNames(CONSOLE_LOG, shown),
    cacheDir,
    showStatus,
    limits: { ...options, workers: 1 },
    loose: stylesheet !== undefined,
    inPlace: 'all',
    xinclude: options.xinclude,
  });
  try {
    const rendered = await (stylesheet === undefined
      ? renderByRules(site, { path, download, pageQuery }, options)
      : renderWithStylesheet(site, { path, download, pageQuery }, stylesheet, options));
    if (out !== undefined) saveUnder(out, rendered ? await collectSecondaryFiles(site, rendered) : []);
    process.stdout.write(rendered?.page.body ?? download?.bytes ?? readFileSync(site.webRoot.locate(path)));
  } catch (error) {
    throw new Error(shownName(shown, messageOf(error)), { cause: error });
  } finally {
    await site.close();
  }
}

async function readStandardInput(limits: AllLimits): Promise<DocumentBytes> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of process.stdin as AsyncIterable<Buffer>) {
    if ((size += chunk.length) > limits.maxDocumentMb * MEGABYTE) throw tooLarge(INPUT_NAME, limits);
    chunks.push(chunk);
  }
  return { bytes: Buffer.concat(chunks), hash: INPUT_NAME };
}

async function renderByRules(
  site: Site,
  { path, download, pageQuery }: Input,
  { profile = 'PC', param, dialect, out }: RenderOptions,
): Promise<Rendered | undefined> {
  if (!(await site.webRoot.isDocument(path))) return undefined;
  const { planFor } = await import('../server/handle.js');
  const overrides = { pageQuery, dialect, parameters: param, writesFiles: out !== undefined };
  const ask = { ...askAsBrowser(encodePath(path), { device: profile }), overrides };
  const plan = await planFor(site, ask, download ? bytesSource(path, download) : fileSource(path));
  return plan && site.renderer.render(await site.renderer.loadDocument(plan), plan);
}

async function renderWithStylesheet(
  site: Site,
  { path: file, download, pageQuery }: Input,
  stylesheet: string,
  options: RenderOptions,
): Promise<Rendered> {
  for (const path of download ? [stylesheet] : [file, stylesheet])
    if (!isFile(path)) throw new Error(`${path}: no such file`);
  const profile = options.profile && resolveProfile(site.profile(options.profile));
  const links = profile && { Self: encodePath(basename(file)), Root: './' };
  return site.renderer.renderFiles(resolve(file), [resolve(stylesheet)], {
    profile,
    pageQuery,
    dialect: options.dialect,
    original: download,
    parameters: { ...profile, ...links, ...options.param },
    writesFiles: options.out !== undefined,
  });
}

function isFile(path: string): boolean {
  return statSync(path, { throwIfNoEntry: false })?.isFile() ?? false;
}

/** Finds the input file. One outside the site is rendered as if its own folder were the site's catalogs/. */
function locateInput(
  file: string,
  layout: SiteLayout,
  limits: AllLimits,
): { layout: SiteLayout; path: string } {
  const found = [resolve(file), join(layout.catalogs, file)].find(isFile);
  if (found === undefined) throw new Error(`${file}: no such file, here or in ${layout.catalogs}`);
  const segments = relative(layout.catalogs, found);
  if (!isAbsolute(segments) && !segments.startsWith(`..${sep}`))
    return { layout, path: segments.replaceAll(sep, '/') };
  const [beside, path] = [{ ...layout, catalogs: dirname(found), onlyDocument: undefined }, basename(found)];
  return { layout: withFolderAbove({ layout: beside, limits, mount: { basePath: '' } }, path), path };
}

function addParam(text: string, parameters: Record<string, string> = {}): Record<string, string> {
  const [, name, value = ''] = /^([^=]+)=([^]*)$/.exec(text) ?? [];
  if (name === undefined) throw new InvalidArgumentError('It must be NAME=VALUE.');
  return { ...parameters, [name]: value };
}

/** The parameters Start, Query and Item select the items to show, as start, query and item do in a URL. */
function readPageQuery(
  { Start, Query, Item }: Record<string, string | undefined> = {},
  command: Command,
): PageQuery {
  if (Start !== undefined && !/^0*[1-9]\d{0,9}$/.test(Start))
    command.error(`error: Start is "${Start}"; it must be a whole number from 1`);
  return {
    start: Start === undefined ? undefined : Number(Start),
    query: Query || undefined,
    item: Item || undefined,
  };
}
