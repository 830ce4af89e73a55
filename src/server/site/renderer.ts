import { statSync } from 'node:fs';
import { basename, sep } from 'node:path';
import type { Route, Rule } from '../../config/model.js';
import { faultOf } from '../../engine/errors.js';
import { Dependencies } from '../../sources/files/dependencies.js';
import type { DocumentBytes } from '../../sources/files/document-bytes.js';
import type { QuerySchema } from '../../render/page-query.js';
import type { Admission } from '../../workers/queue.js';
import type { Rendered, RenderJob } from '../../render/jobs/render.js';
import { describesItems, isPaged, type Stylesheet } from '../../stylesheets/load/stylesheet.js';
import type { LoadedDocument } from './loaded-document.js';
import { isView, type Choice } from '../../stylesheets/choose/choice.js';
import type { Documents } from './documents.js';
import { listQueryFields, type CatalogList, type Listing } from './lists.js';
import type { Plan } from '../plan.js';
import { readKnownProlog, type NamedDocument, type Source } from '../../sources/source.js';
import { settingsFor, type RenderSettings } from './render-settings.js';
import type { Services } from './services.js';
import type { Stylesheets } from './stylesheets.js';
import { reportIncludes, reportUnused } from './unused-settings.js';
import type { DataJob } from '../../render/jobs/data.js';
import { itemRuleIn } from '../../catalog/index/item-index.js';
import { headingOf } from '../../catalog/view/parameters.js';
import { INDEX_STYLESHEET } from '../../sources/files/catalog-list.js';
import { POSITION } from '../../catalog/index/keys.js';
import type { Restriction } from '../../catalog/index/restriction.js';
import { readRestriction } from './route-restriction.js';
import { logRemarks } from '../../common/log.js';

/** A document that is used once. The task that transforms it parses it too, so its tree crosses no thread. */
type Unparsed = Pick<LoadedDocument, 'name' | 'prolog'> & { download: DocumentBytes };
type Input = LoadedDocument | Unparsed;

/** With the rule that the built-in view follows, if it had to guess, and the title that it found in the document. */
export interface SchemaAndGuess extends QuerySchema {
  guessed?: Rule;
  heading?: string;
  /** The page lists the items of the document itself. */
  hasItems?: boolean;
  /** The document is made with files that have no address. */
  readsPrivateFiles?: boolean;
}

type Settings = RenderSettings & { restriction?: Restriction };
type FileOptions = Partial<Omit<RenderSettings, 'extensions' | 'databases'>> &
  Pick<Choice, 'embedded'> & { xinclude?: boolean };

/** Parse, compile, index, transform: the one way from a plan to a page. */
export class Renderer {
  constructor(
    private readonly services: Services,
    private readonly documents: Documents,
    private readonly stylesheets: Stylesheets,
    /** For documents whose rule does not say. Undefined leaves it to the document and its stylesheets. */
    private readonly xinclude?: boolean,
  ) {}

  async documentOf(plan: Plan, dependencies = new Dependencies()): Promise<Input> {
    const { source, choice, config } = plan;
    const prolog = readKnownProlog(source);
    const stated = choice.rule?.xinclude ? choice.rule.xinclude === 'on' : this.xinclude;
    if (choice.stylesheets[0] === INDEX_STYLESHEET) return this.documents.home(source.path, dependencies);
    if (source.kind === 'bytes' && prolog && !stated && !config.hidings && !isView(choice))
      return { name: source.name, prolog, download: source.download };
    const xinclude = async (document: NamedDocument): Promise<boolean> =>
      stated ?? this.expandsByDefault(document, choice, settingsFor(plan, this.services.mount), dependencies);
    return this.documents.of(source, { xinclude, mends: isView(choice) }, dependencies);
  }

  /** Browsers never expanded includes, and a stylesheet that names their namespace handles them itself. */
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

  /** A page with all else that its stylesheets made. No cache of pages is used. */
  render(
    document: Input,
    plan: Plan,
    dependencies = new Dependencies(),
    admission?: Admission,
  ): Promise<Rendered> {
    const settings = this.settingsOf(plan);
    return this.transform(document, plan.choice, settings, dependencies, admission, plan.source.route?.route);
  }

  /** As `render`, for a document and stylesheets that are given by name, whatever the rules say. */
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
    const catalog = await this.documents.of(source, {
      xinclude: (named) => xinclude ?? this.expandsByDefault(named, choice, settings, dependencies),
    });
    return this.transform(catalog, choice, settings, dependencies);
  }

  /** What the page takes from a query, found without making it. */
  async querySchema(plan: Plan, dependencies: Dependencies): Promise<SchemaAndGuess> {
    if (plan.source.type === 'html') return {};
    const read = new Dependencies();
    const catalog = await this.documentOf(plan, read).finally(() => {
      dependencies.add(read);
    });
    const readsPrivateFiles = this.includesPrivateFiles(read);
    const { choice } = plan;
    const { rule } = choice;
    const settings = this.settingsOf(plan);
    const chain = await this.loadChain(choice, settings, dependencies);
    const first = chain.find(isPaged);
    const hasItems = first !== undefined && first === chain[0];
    const schema = { pages: first !== undefined, hasItems, readsPrivateFiles, params: rule?.params };
    if (!first || !describesItems(first)) return { ...schema, sort: rule?.sort, filter: rule?.filter };
    const { list } = await this.jobFor(catalog, chain, choice, settings, dependencies);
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
      guessed: { stylesheet: '', ...rule, ...kind?.rule },
      heading: guess?.heading,
    };
  }

  /** The public items of a plan's page, whose first stylesheet pages. */
  async listOf(plan: Plan, dependencies: Dependencies): Promise<CatalogList> {
    const whole = await this.parsed(await this.documentOf(plan, dependencies), dependencies);
    const { stylesheet } = await this.stylesheets.read(plan.choice.stylesheets[0] ?? '', dependencies);
    const listing = { ...this.listingOf(stylesheet, this.settingsOf(plan)), isData: true };
    return this.documents.lists.of(whole, plan.choice.rule ?? {}, listing, dependencies);
  }

  /** The items of a plan's page, with all that it takes to write them as data. */
  async dataOf(plan: Plan, dependencies: Dependencies): Promise<DataJob> {
    const { lists } = this.documents;
    const { catalog, list } = await this.listOf(plan, dependencies);
    const guess =
      list.view?.guess ?? (await lists.guess(catalog, { item: '*', ...itemRuleIn(plan.choice.rule ?? {}) }));
    const view = list.view ?? { guess, kind: guess.kinds[0] };
    return {
      name: catalog.name,
      tree: catalog.tree,
      list: { ...list, view: undefined },
      heading: headingOf(catalog.name, view, list.language),
      reading: view.kind.reading,
      outline: await lists.outline(catalog, list.index),
      pageQuery: plan.pageQuery ?? {},
    };
  }

  private settingsOf(plan: Plan): Settings {
    const restriction = readRestriction(plan.source.route, plan.choice.rule?.params);
    const settings = settingsFor(plan, this.services.mount);
    if (this.services.mount.lacksPreview) Object.assign(settings.parameters, { HasPreview: '' });
    return Object.assign(settings, { restriction });
  }

  private async parsed(document: Input, dependencies: Dependencies): Promise<LoadedDocument> {
    if ('tree' in document) return document;
    return this.documents.parsed(document.name, document.download, dependencies);
  }

  private ownsQuery({ original }: RenderSettings): boolean {
    return !original && !this.services.mount.upstream;
  }

  private listingOf(paged: Stylesheet, settings: Settings): Listing {
    const { pageQuery, language, defaultLanguage, restriction } = settings;
    const languages = [language ?? [], defaultLanguage ?? []].flat();
    const ownsQuery = this.ownsQuery(settings);
    return { ...pageQuery, isGuessed: describesItems(paged), ownsQuery, languages, restriction };
  }

  /** An entity or an include may come from stylesheets/, or from beside a file that is served alone. */
  private includesPrivateFiles(read: Dependencies): boolean {
    const { stylesheets, onlyDocument } = this.services.layout;
    const isPrivate = (path: string): boolean =>
      onlyDocument
        ? basename(path) !== onlyDocument && !/\.dtd$/i.test(path)
        : stylesheets !== undefined && path.startsWith(stylesheets + sep);
    return [...read.stamps.keys()].some(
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
      const job = await this.jobFor(catalog, chain, choice, settings, dependencies);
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
    const rendered = await this.loadChain(choice, settings, dependencies)
      .then((chain) => scheduler.runaways.run(chain.map(({ hash }) => hash).join(), input, () => run(chain)))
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
    return this.stylesheets.use(chain, dependencies);
  }

  /** A chain is cut before its first stylesheet that pages, so that what comes before sees every item. */
  private async jobFor(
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
      original,
    };
    const cut = settings.profile ? chain.findIndex(isPaged) : -1;
    const { restriction } = settings;
    if ('download' in document && cut < 0 && !restriction)
      return { source: { name, download: document.download }, stylesheets: chain, ...common };

    const catalog = await this.parsed(document, dependencies);
    const jobOn = ({ tree, version }: LoadedDocument, stylesheets: Stylesheet[]): RenderJob => ({
      source: { name, tree, version, isFile: version === catalog.version && !catalog.isComposed },
      stylesheets,
      ...common,
    });
    const paged = chain[cut];
    if (!paged) {
      if (!restriction) return jobOn(catalog, chain);
      return jobOn(await documents.excerpts.restricted(catalog, restriction, itemRuleIn(rule ?? {})), chain);
    }
    const input = cut
      ? await documents.piped(catalog, jobOn(catalog, chain.slice(0, cut)), dependencies)
      : catalog;
    const listing = this.listingOf(paged, settings);
    const { catalog: listed, list } = await documents.lists.of(input, rule ?? {}, listing, dependencies);
    const job = { list, isPiped: cut > 0, ...jobOn(listed, chain.slice(cut)) };
    // Filtering renumbers the records, so a link to the items' own route by position would open the wrong one.
    if (listed.isRestricted && list.rule.key === POSITION)
      job.parameters = { ...job.parameters, ItemAddress: '' };
    return job;
  }
}
