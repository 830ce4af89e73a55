import { statSync } from 'node:fs';
import { basename, sep } from 'node:path';
import type { Route, Rule } from '../../config/model.js';
import { faultOf } from '../../engine/errors.js';
import { Dependencies } from '../../sources/files/dependencies.js';
import type { DocumentBytes } from '../../sources/files/document-bytes.js';
import type { QuerySchema } from '../../render/page-query.js';
import type { Admission } from '../../workers/queue.js';
import type { Rendered, RenderJob } from '../../render/jobs/render.js';
import { declares, describesItems, isPaged, type Stylesheet } from '../../stylesheets/load/stylesheet.js';
import type { LoadedDocument } from './loaded-document.js';
import { isView, type Choice } from '../../stylesheets/choose/choice.js';
import { CalledStylesheets } from './called-stylesheets.js';
import { findItemFile, withSearch } from './collection-lists.js';
import type { List } from '../../render/jobs/list-parameters.js';
import type { Collection } from '../../sources/collection.js';
import type { Documents } from './documents.js';
import { listQueryFields, type CatalogList, type Listing } from './lists.js';
import type { Plan } from '../plan.js';
import { readKnownProlog, type NamedDocument, type Source } from '../../sources/source.js';
import { buildRenderSettings, type RenderSettings } from './render-settings.js';
import type { Services } from './services.js';
import type { Stylesheets } from './stylesheets.js';
import { reportIncludes, reportUnused } from './unused-settings.js';
import type { DataJob } from '../../render/jobs/data.js';
import { pickItemRule } from '../../catalog/index/item-index.js';
import { chooseHeading } from '../../catalog/view/parameters.js';
import { INDEX_STYLESHEET } from '../../sources/files/catalog-list.js';
import { POSITION } from '../../catalog/index/keys.js';
import type { Restriction } from '../../catalog/index/restriction.js';
import { readRestriction } from './route-restriction.js';
import { logRemarks } from '../../common/log.js';

/** A document that is used once. The render task parses it too, so its tree is never sent between threads. */
type Unparsed = Pick<LoadedDocument, 'name' | 'prolog'> & { download: DocumentBytes };
type Input = LoadedDocument | Unparsed;

/** A page's query schema, with the built-in view's guesses for the rule and the heading. */
export interface SchemaAndGuess extends QuerySchema {
  guessed?: Rule;
  heading?: string;
  /** The page lists the items of the document itself. */
  hasItems?: boolean;
  /** The document includes files that have no URL of their own. */
  readsPrivateFiles?: boolean;
}

type Settings = RenderSettings & { restriction?: Restriction; collection?: Collection };
type FileOptions = Partial<Omit<RenderSettings, 'extensions' | 'databases'>> &
  Pick<Choice, 'embedded'> & { xinclude?: boolean };

/** Turns a plan into a page: parses the document, loads the stylesheets, indexes the items and transforms. */
export class Renderer {
  private readonly called: CalledStylesheets;

  constructor(
    private readonly services: Services,
    private readonly documents: Documents,
    private readonly stylesheets: Stylesheets,
    /** Whether to expand XInclude if the rule does not say. If undefined, `expandsByDefault` decides. */
    private readonly xinclude?: boolean,
  ) {
    this.called = new CalledStylesheets(services, stylesheets);
  }

  async loadDocument(plan: Plan, dependencies = new Dependencies()): Promise<Input> {
    const { source, choice, config } = plan;
    const prolog = readKnownProlog(source);
    const stated = choice.rule?.xinclude ? choice.rule.xinclude === 'on' : this.xinclude;
    if (choice.stylesheets[0] === INDEX_STYLESHEET && !source.route?.route.source)
      return this.documents.loadHomeList(source.path, dependencies);
    if (source.kind === 'bytes' && prolog && !stated && !config.hidings && !isView(choice))
      return { name: source.name, prolog, download: source.download };
    const xinclude = async (document: NamedDocument): Promise<boolean> =>
      stated ??
      this.expandsByDefault(document, choice, buildRenderSettings(plan, this.services.mount), dependencies);
    return this.documents.load(source, { xinclude, mends: isView(choice) }, dependencies);
  }

  /** Browsers do not expand XInclude, and a stylesheet that mentions its namespace handles it itself. */
  private async expandsByDefault(
    { download }: NamedDocument,
    choice: Choice,
    settings: RenderSettings,
    dependencies: Dependencies,
  ): Promise<boolean> {
    if ((download && !this.services.loose) || choice.byInstruction) return false;
    const chain = await this.loadChain(choice, settings, dependencies);
    return !chain.some(({ knowsXInclude }) => knowsXInclude);
  }

  /** Renders a page without the page cache. The result also has the stylesheets' messages and extra files. */
  render(
    document: Input,
    plan: Plan,
    dependencies = new Dependencies(),
    admission?: Admission,
  ): Promise<Rendered> {
    const settings = this.buildSettings(plan);
    return this.transform(document, plan.choice, settings, dependencies, admission, plan.source.route?.route);
  }

  /** Renders a document with the named stylesheets, ignoring the configuration's rules. */
  async renderFiles(document: string, stylesheets: string[], options: FileOptions = {}): Promise<Rendered> {
    const { embedded, xinclude = this.xinclude, ...given } = options;
    const { extensions, databases, hidings } = this.services.config.current();
    const settings = { pageQuery: {}, parameters: {}, ...given, extensions, databases, hidings };
    const choice: Choice = { stylesheets, embedded, audience: 'all' };
    const dependencies = new Dependencies();
    const file = { path: '', name: document, type: 'catalog' } as const;
    const source: Source = given.original
      ? { kind: 'bytes', ...file, download: given.original }
      : { kind: 'file', ...file };
    const catalog = await this.documents.load(source, {
      xinclude: (named) => xinclude ?? this.expandsByDefault(named, choice, settings, dependencies),
    });
    return this.transform(catalog, choice, settings, dependencies);
  }

  /** Finds which query parameters a plan's page accepts, without rendering it. */
  async querySchema(plan: Plan, dependencies: Dependencies): Promise<SchemaAndGuess> {
    if (plan.source.type === 'html') return {};
    const read = new Dependencies();
    const catalog = await this.loadDocument(plan, read).finally(() => {
      dependencies.add(read);
    });
    const readsPrivateFiles = this.includesPrivateFiles(read);
    const { choice } = plan;
    const { rule } = choice;
    const settings = this.buildSettings(plan);
    const chain = await this.loadChain(choice, settings, dependencies);
    const first = chain.find(isPaged);
    const hasItems = first !== undefined && first === chain[0];
    const schema = { pages: first !== undefined, hasItems, readsPrivateFiles, params: rule?.params };
    if (!first || !describesItems(first)) return { ...schema, sort: rule?.sort, filter: rule?.filter };
    const { list } = await this.called.run(chain, dependencies, (whole) =>
      this.buildJob(catalog, whole, choice, settings, dependencies),
    );
    const { guess, kind } = list?.view ?? {};
    const ownsQuery = this.ownsQuery(settings);
    return {
      ...schema,
      isView: true,
      hasItems: hasItems && kind?.rule.item !== undefined,
      ...(kind && listQueryFields(kind, ownsQuery)),
      kinds: guess?.kinds
        .slice(1)
        .map((other) => ({ name: other.name, ...listQueryFields(other, ownsQuery) })),
      // People copy this guess into a rule, where `price` disables sale prices, so leave it out if there are any.
      guessed: {
        stylesheet: '',
        ...rule,
        ...kind?.rule,
        ...(kind?.reading.prices?.salePrice && { price: rule?.price }),
      },
      heading: guess?.heading,
    };
  }

  /** Lists the public items of a plan's page. Its first stylesheet must be a paged one. */
  async buildList(plan: Plan, dependencies: Dependencies): Promise<CatalogList> {
    const whole = await this.ensureParsed(await this.loadDocument(plan, dependencies), dependencies);
    const { stylesheet } = await this.stylesheets.read(plan.choice.stylesheets[0] ?? '', dependencies);
    const listing = { ...this.describeListing(stylesheet, this.buildSettings(plan)), isData: true };
    const built = await this.documents.lists.build(whole, plan.choice.rule ?? {}, listing, dependencies);
    const { source, pageQuery = {}, format, config } = plan;
    if (source.kind !== 'collection') return built;
    const pageLength = format === 'json' ? config.profiles.PC.LinesPerPage : 0;
    return { ...built, list: await withSearch(built, source.collection, pageQuery, pageLength) };
  }

  /** Builds the job that writes a plan's items as JSON or CSV. */
  async buildDataJob(plan: Plan, dependencies: Dependencies): Promise<DataJob> {
    const { lists } = this.documents;
    const { catalog, list } = await this.buildList(plan, dependencies);
    const guess =
      list.view?.guess ??
      (await lists.guess(catalog, { item: '*', ...pickItemRule(plan.choice.rule ?? {}) }));
    const view = list.view ?? { guess, kind: guess.kinds[0] };
    return {
      name: catalog.name,
      tree: catalog.tree,
      list: { ...list, view: undefined },
      heading: chooseHeading(catalog.name, view, list.language),
      reading: view.kind.reading,
      outline: await lists.outline(catalog, list.index),
      pageQuery: plan.pageQuery ?? {},
    };
  }

  private buildSettings(plan: Plan): Settings {
    const restriction = readRestriction(plan.source.route, plan.choice.rule?.params);
    const settings = buildRenderSettings(plan, this.services.mount);
    if (this.services.mount.lacksPreview) Object.assign(settings.parameters, { HasPreview: '' });
    const { source } = plan;
    return Object.assign(settings, {
      restriction,
      collection: source.kind === 'collection' ? source.collection : undefined,
    });
  }

  private async ensureParsed(document: Input, dependencies: Dependencies): Promise<LoadedDocument> {
    if ('tree' in document) return document;
    return this.documents.parse(document.name, document.download, dependencies);
  }

  private ownsQuery({ original }: RenderSettings): boolean {
    return !original && !this.services.mount.upstream;
  }

  private describeListing(paged: Stylesheet, settings: Settings): Listing {
    const { pageQuery, language, defaultLanguage, restriction } = settings;
    const languages = [language ?? [], defaultLanguage ?? []].flat();
    const ownsQuery = this.ownsQuery(settings);
    return { ...pageQuery, isGuessed: describesItems(paged), ownsQuery, languages, restriction };
  }

  /** Whether an entity or an include came from stylesheets/, or from beside a file that is served alone. */
  private includesPrivateFiles(read: Dependencies): boolean {
    const { stylesheets, onlyDocument } = this.services.layout;
    const isPrivate = (path: string): boolean =>
      onlyDocument
        ? basename(path) !== onlyDocument && !/\.dtd$/i.test(path)
        : stylesheets !== undefined && path.startsWith(stylesheets + sep);
    return [...read.listPaths()].some(
      (path) =>
        isPrivate(path) &&
        statSync(path, { throwIfNoEntry: false })?.isFile() &&
        basename(path) !== '.htaccess',
    );
  }

  private async transform(
    catalog: Input,
    choice: Choice,
    settings: Settings,
    dependencies: Dependencies,
    admission?: Admission,
    route?: Route,
  ): Promise<Rendered> {
    const { scheduler, metrics, log } = this.services;
    const input = `${settings.profile?.Profile ?? ''} ${catalog.name}`;
    const run = async (chain: Stylesheet[]): Promise<Rendered> => {
      const job = await this.buildJob(catalog, chain, choice, settings, dependencies);
      const written = choice.isOverruled ? route?.rule : choice.rule;
      if (written) reportUnused(written, chain, this.services, route);
      if ('tree' in catalog) reportIncludes(catalog, chain, log);
      const startedAt = performance.now();
      try {
        return await scheduler.run('render', job, dependencies, admission);
      } finally {
        metrics.rendered(startedAt);
      }
    };
    const runGuarded = (chain: Stylesheet[]): Promise<Rendered> =>
      scheduler.runaways.run(chain.map(({ hash }) => hash).join(), input, () => run(chain));
    const rendered = await this.loadChain(choice, settings, dependencies)
      .then((chain) => this.called.run(chain, dependencies, runGuarded))
      .catch((error: unknown) => {
        logRemarks(log, { catalog: catalog.name }, faultOf(error));
        throw error;
      });
    const about = {
      file: rendered.page.stylesheet,
      catalog: catalog.name,
      profile: settings.profile?.Profile,
    };
    log.debug(about, 'page rendered');
    logRemarks(log, about, rendered);
    rendered.page.singleUse = dependencies.singleUse;
    return rendered;
  }

  private loadChain(
    { stylesheets, embedded: named, byInstruction: forBrowser, rule }: Choice,
    { extensions, original, dialect = rule?.dialect }: RenderSettings,
    dependencies: Dependencies,
  ): Promise<Stylesheet[]> {
    const embedded = named && { content: original, ...named };
    const chain = stylesheets.map((name) => ({ name, embedded, forBrowser, dialect, extensions }));
    return this.stylesheets.load(chain, dependencies);
  }

  /** Adds a collection's search, or the file of the item that the built-in view is to show. */
  private async completeList(
    built: CatalogList,
    { collection, pageQuery, profile, language }: Settings,
    rule: Rule | undefined,
    dependencies: Dependencies,
  ): Promise<List> {
    if (!collection) return built.list;
    const list = await withSearch(built, collection, pageQuery, profile?.LinesPerPage ?? 0);
    const name = list.view && findItemFile(collection, pageQuery.item, language);
    if (!name) return list;
    const xinclude = (): boolean => (rule?.xinclude ? rule.xinclude === 'on' : this.xinclude !== false);
    const whole = await this.documents.load(
      { kind: 'file', type: 'catalog', path: '', name },
      { xinclude },
      dependencies,
    );
    const { tree } = await this.documents.excerpts.withoutPrivate(whole, { show: rule?.show }, dependencies);
    return { ...list, itemFile: { tree, vocabularies: this.services.config.current().vocabularies } };
  }

  /** Splits the chain before its first paged stylesheet, so that the earlier stylesheets see every item. */
  private async buildJob(
    document: Input,
    chain: Stylesheet[],
    { rule, byInstruction }: Choice,
    settings: Settings,
    dependencies: Dependencies,
  ): Promise<RenderJob> {
    const { documents } = this;
    const { name } = document;
    const original = chain.some(({ locatesNodes }) => locatesNodes) ? settings.original : undefined;
    const common = {
      asBrowser: byInstruction,
      keepsDollars: rule?.dollars === 'variables',
      ...settings,
      collection: undefined,
      original,
      // Copying a job to a worker is a large part of a small page's cost, so leave out what no stylesheet reads.
      alternatives: declares(chain, 'FormatLinks', 'LanguageLinks') ? settings.alternatives : undefined,
      look: declares(chain, 'ViewLook', 'CatalogInfo') ? settings.look : undefined,
    };
    const cut = settings.profile ? chain.findIndex(isPaged) : -1;
    const { restriction } = settings;
    if ('download' in document && cut < 0 && !restriction)
      return { source: { name, download: document.download }, stylesheets: chain, ...common };

    const catalog = await this.ensureParsed(document, dependencies);
    const makeJob = ({ tree, version }: LoadedDocument, stylesheets: Stylesheet[]): RenderJob => ({
      source: { name, tree, version, isFile: version === catalog.version && !catalog.isComposed },
      stylesheets,
      ...common,
    });
    const paged = chain[cut];
    if (!paged) {
      if (!restriction) return makeJob(catalog, chain);
      return makeJob(
        await documents.excerpts.restrict(catalog, restriction, pickItemRule(rule ?? {})),
        chain,
      );
    }
    const input = cut
      ? await documents.pipe(catalog, makeJob(catalog, chain.slice(0, cut)), dependencies)
      : catalog;
    const listing = this.describeListing(paged, settings);
    const built = await documents.lists.build(input, rule ?? {}, listing, dependencies);
    const listed = built.catalog;
    const list = await this.completeList(built, settings, rule, dependencies);
    const job = { list, isPiped: cut > 0, ...makeJob(listed, chain.slice(cut)) };
    // Filtering renumbers the records, so a link by position to the items' own route would open the wrong one.
    if (listed.isRestricted && list.rule.key === POSITION)
      job.parameters = { ...job.parameters, ItemAddress: '' };
    return job;
  }
}
