import { posix } from 'node:path';
import type { Config, DeviceClass, Profile, Rule } from '../config/model.js';
import { dtdFileName, selectRule } from '../config/rules.js';
import { publicError } from '../errors.js';
import { MEGABYTE, type Limits } from '../limits.js';
import type { Log } from '../log.js';
import type { Page } from '../output/page.js';
import { hrefOf } from '../source/site-url.js';
import type { Sources } from '../source/sources.js';
import type { ParsedDocument } from '../xml/document.js';
import { sizeOfIndex, type ItemIndex } from '../xml/item-index.js';
import type { StylesheetParameters } from '../xslt/run.js';
import { DerivedCache } from './cache.js';
import { INDEX_NAME, INDEX_STYLESHEET, rootFrom } from './catalog-list.js';
import type { WorkerPool } from './pool.js';
import type { Stylesheets } from './stylesheets.js';
import type { View } from './view.js';

export interface PageRequest {
  /** A document's path from the web root, or "" for the list of catalogs. */
  path: string;
  device: DeviceClass;
  /** The class was asked for by name, so links should keep it. */
  forced?: boolean;
  view?: View;
  parameters?: StylesheetParameters;
}

/** `version` is unique to one parse, and so ties an index to the bytes that it points into. */
type Catalog = ParsedDocument & { version: number };

export function stylesheetOf(rule: Rule): string {
  return posix.join('stylesheets', rule.stylesheet);
}

/** Parse, select, index, transform: the one way from a document to a page. */
export class Pipeline {
  private readonly catalogs: DerivedCache<Catalog>;
  private readonly indexes: DerivedCache<ItemIndex>;
  private parses = 0;

  constructor(
    private readonly pool: WorkerPool,
    private readonly stylesheets: Stylesheets,
    limits: Limits,
    private readonly log: Log,
  ) {
    this.catalogs = new DerivedCache(limits.documentCacheMb * MEGABYTE, ({ xml }) => xml.length);
    this.indexes = new DerivedCache(limits.documentCacheMb * MEGABYTE, sizeOfIndex);
  }

  /** Nothing, if the document is plain XML that no rule matches. */
  async render(request: PageRequest, config: Config, sources: Sources): Promise<Page | undefined> {
    const name = INDEX_NAME + request.path;
    const catalog = await this.catalog(name, sources);
    const rule = selectRule(config.rules, catalog.type, request.device);
    if (!rule && name !== INDEX_NAME) {
      refuseUnmatchedDtd(name, catalog);
      return undefined;
    }
    const stylesheet = await this.stylesheets.get(rule ? stylesheetOf(rule) : INDEX_STYLESHEET, sources);
    const index = stylesheet.pages ? await this.index(name, catalog, rule) : undefined;
    const profile = config.profiles[request.device];
    const parameters = { ...linkParameters(request), ...request.parameters };
    const job = { name, xml: catalog.xml, index, view: request.view ?? {}, stylesheet, profile, parameters };
    const { page, messages } = await this.pool.run('render', job, sources);
    this.report(name, page, messages, profile);
    return page;
  }

  private catalog(name: string, dependent: Sources): Promise<Catalog> {
    const parse = async (sources: Sources): Promise<Catalog> => {
      const document = await this.pool.run('parse', { name }, sources);
      this.log.debug({ file: name }, 'catalog parsed');
      return { ...document, version: (this.parses += 1) };
    };
    return this.catalogs.get(name, parse, dependent);
  }

  private index(
    name: string,
    { xml, version }: Catalog,
    { item, key }: Partial<Rule> = {},
  ): Promise<ItemIndex> {
    return this.indexes.get(JSON.stringify([version, item, key]), async (sources) => {
      const index = await this.pool.run('index', { name, xml, rule: { item, key } }, sources);
      this.log.debug({ file: name, items: index.items.length / 2 }, 'catalog indexed');
      return index;
    });
  }

  private report(
    name: string,
    { stylesheet, deckBytes = 0 }: Page,
    messages: string[],
    profile: Profile,
  ): void {
    const about = { file: stylesheet, catalog: name, profile: profile.Profile };
    this.log.debug(about, 'page rendered');
    for (const message of messages) this.log.info(about, `xsl:message: ${message}`);
    if (deckBytes > profile.MaxDeckBytes) {
      this.log.warn(
        { ...about, deckBytes },
        `the deck compiles to about ${deckBytes} bytes, over MaxDeckBytes (${profile.MaxDeckBytes}), and a phone may drop it; declare the parameter Start to have it paged`,
      );
    }
  }
}

function linkParameters({ path, device, forced }: PageRequest): StylesheetParameters {
  return {
    Self: hrefOf(posix.basename(path)) || './',
    Root: rootFrom(path),
    ForcedProfile: forced ? device : '',
  };
}

function refuseUnmatchedDtd(file: string, { type: { systemId }, doctypeLine }: Catalog): void {
  if (systemId === undefined) return;
  throw publicError(
    'unmatched-dtd',
    `No rule in the configuration matches the DTD ${dtdFileName(systemId)}.`,
    { file, line: doctypeLine },
  );
}
