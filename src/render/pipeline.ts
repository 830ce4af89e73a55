import type { Config, Profile, Rule } from '../config/model.js';
import { dtdFileName } from '../config/rules.js';
import { publicError } from '../errors.js';
import { MEGABYTE } from '../limits.js';
import type { Page } from '../output/page.js';
import { filesOf } from '../source/origin-files.js';
import { hrefOf, WEB_ROOT } from '../source/site-url.js';
import type { Sources } from '../source/sources.js';
import type { ParsedDocument } from '../xml/document.js';
import { sizeOfIndex, type ItemIndex } from '../xml/item-index.js';
import type { StylesheetParameters } from '../xslt/run.js';
import { DerivedCache } from './cache.js';
import { INDEX_STYLESHEET, rootFrom } from './catalog-list.js';
import type { PageRequest } from './request.js';
import { selectStylesheet, type Choice } from './select.js';
import type { Services } from './services.js';
import type { Stylesheets } from './stylesheets.js';

/** `version` is unique to one parse, and so ties an index to the bytes that it points into. */
type Catalog = ParsedDocument & { version: number };

/** Parse, select, index, transform: the one way from a document to a page. */
export class Pipeline {
  private readonly catalogs: DerivedCache<Catalog>;
  private readonly indexes: DerivedCache<ItemIndex>;
  private parses = 0;

  constructor(
    private readonly services: Services,
    private readonly stylesheets: Stylesheets,
  ) {
    const maxBytes = services.limits.documentCacheMb * MEGABYTE;
    this.catalogs = new DerivedCache(maxBytes, ({ xml }) => xml.length, services.metrics.cache('document'));
    this.indexes = new DerivedCache(maxBytes, sizeOfIndex);
  }

  /** Nothing, if the document is to be sent as it is. */
  async render(request: PageRequest, config: Config, sources: Sources): Promise<Page | undefined> {
    const { pool, metrics } = this.services;
    const name = WEB_ROOT + request.path;
    const catalog = await this.catalog(request, sources);
    const choice = this.choose(catalog, request, config, sources);
    if (!choice) return undefined;

    const { xml, version } = catalog;
    const embedded = choice.embeddedId === undefined ? undefined : { id: choice.embeddedId, xml, version };
    const stylesheet = await this.stylesheets.get({ name: choice.stylesheet, embedded }, sources);
    const index = stylesheet.pages ? await this.index(name, catalog, choice.rule) : undefined;
    const profile = config.profiles[request.device];
    const parameters = { ...this.linkParameters(request), ...request.parameters };
    const job = { name, xml, index, view: request.view ?? {}, stylesheet, profile, parameters };
    const stopClock = metrics.renderSeconds.startTimer();
    const { page, messages } = await pool.run('render', job, sources).finally(stopClock);
    this.report(name, page, messages, profile);
    return { ...page, singleUse: sources.singleUse };
  }

  catalog({ path, download }: Pick<PageRequest, 'path' | 'download'>, dependent?: Sources): Promise<Catalog> {
    const name = WEB_ROOT + path;
    const parse = async (sources: Sources): Promise<Catalog> => {
      const document = await this.services.pool.run('parse', { name, download }, sources);
      this.services.log.debug({ file: name }, 'catalog parsed');
      return { ...document, version: (this.parses += 1) };
    };
    return this.catalogs.get(`${download?.hash ?? ''} ${name}`, parse, dependent);
  }

  private choose(
    catalog: Catalog,
    request: PageRequest,
    config: Config,
    sources: Sources,
  ): Choice | undefined {
    const { mount, log } = this.services;
    const file = WEB_ROOT + request.path;
    // The list of catalogs has no original to send.
    const isList = !request.path && !mount.upstream;
    const asked = { ...request, program: request.program && !isList };
    const choice = selectStylesheet(catalog.prolog, asked, config, filesOf(this.services, sources));
    if (choice.stylesheet !== undefined) return choice;
    if (isList) return { stylesheet: INDEX_STYLESHEET };
    if (choice.why) log.warn({ file }, `the document is sent as it is: ${choice.why}`);
    else if (!choice.forBrowsers && !mount.upstream) refuseUnmatchedDtd(file, catalog);
    return undefined;
  }

  private index(
    name: string,
    { xml, version }: Catalog,
    { item, key }: Partial<Rule> = {},
  ): Promise<ItemIndex> {
    return this.indexes.get(JSON.stringify([version, item, key]), async (sources) => {
      const index = await this.services.pool.run('index', { name, xml, rule: { item, key } }, sources);
      this.services.log.debug({ file: name, items: index.items.length / 2 }, 'catalog indexed');
      return index;
    });
  }

  private linkParameters({ path, device, forced }: PageRequest): StylesheetParameters {
    const [href = '', ...query] = (this.services.mount.upstream ? path : hrefOf(path)).split('?');
    return {
      // A colon in the first segment would read as a scheme.
      Self: href.slice(href.lastIndexOf('/') + 1).replace(/^$|^[^:]*:/, './$&'),
      Root: rootFrom(href),
      OriginQuery: query.join('?'),
      ForcedProfile: forced ? device : '',
    };
  }

  private report(
    name: string,
    { stylesheet, deckBytes = 0 }: Page,
    messages: string[],
    profile: Profile,
  ): void {
    const { log } = this.services;
    const about = { file: stylesheet, catalog: name, profile: profile.Profile };
    log.debug(about, 'page rendered');
    for (const message of messages) log.info(about, `xsl:message: ${message}`);
    if (deckBytes > profile.MaxDeckBytes) {
      log.warn(
        { ...about, deckBytes },
        `the deck compiles to about ${deckBytes} bytes, over MaxDeckBytes (${profile.MaxDeckBytes}), and a phone may drop it; declare the parameter Start to have it paged`,
      );
    }
  }
}

function refuseUnmatchedDtd(file: string, { prolog: { systemId }, doctypeLine }: Catalog): void {
  if (systemId === undefined) return;
  throw publicError(
    'unmatched-dtd',
    `No rule in the configuration matches the DTD ${dtdFileName(systemId)}.`,
    {
      file,
      line: doctypeLine,
    },
  );
}
