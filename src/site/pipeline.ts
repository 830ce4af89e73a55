import type { Config, Profile, Rule } from '../config/model.js';
import { dtdFileName } from '../config/rules.js';
import { faultOf, publicError } from '../errors.js';
import type { Dependencies } from '../files/dependencies.js';
import type { Download } from '../files/download.js';
import { filesOf } from '../files/files-of.js';
import { WEB_ROOT } from '../files/site-url.js';
import type { QuerySchema } from '../page/page-query.js';
import type { Rendered, RenderJob } from '../worker/render.js';
import { describesItems, isPaged, type Stylesheet } from '../worker/stylesheet.js';
import { isChosen, selectStylesheet, type Choice } from './choice.js';
import type { Catalog, Documents } from './documents.js';
import type { Admission } from './queue.js';
import { settingsFor, type RenderSettings } from './render-settings.js';
import type { PageRequest } from './request.js';
import { Runaways } from './runaways.js';
import type { Services } from './services.js';
import type { Stylesheets } from './stylesheets.js';
import { reportUnused } from './unused-settings.js';

/** A document that is used once. The worker that transforms it parses it too, so its tree never leaves there. */
type Unparsed = Pick<Catalog, 'name' | 'prolog'> & { download: Download };

/** With the rule that the built-in view follows, if it had to guess, and the title that it found in the document. */
export type SchemaAndGuess = QuerySchema & { guessed?: Rule; heading?: string };

/** Parse, select, compile, index, transform: the one way from a document to a page. */
export class Pipeline {
  private readonly runaways = new Runaways();

  constructor(
    private readonly services: Services,
    private readonly documents: Documents,
    private readonly stylesheets: Stylesheets,
  ) {}

  /** Nothing, if the document is to be sent as it is. */
  async render(
    request: PageRequest,
    config: Config,
    dependencies: Dependencies,
    admission?: Admission,
  ): Promise<Rendered | undefined> {
    const catalog = await this.catalogFor(request, dependencies);
    const choice = this.choose(catalog, request, config, dependencies);
    if (!choice) return undefined;
    if (admission) admission.line = choice.stylesheets.join();
    return this.transform(
      catalog,
      choice,
      settingsFor(request, config, this.services.mount),
      dependencies,
      admission,
    );
  }

  /** What the page takes from a query, found without making it. */
  async querySchema(
    request: PageRequest,
    config: Config,
    dependencies: Dependencies,
  ): Promise<SchemaAndGuess> {
    const catalog = await this.catalogFor(request, dependencies);
    const choice = this.choose(catalog, request, config, dependencies);
    if (!choice) return {};
    const { rule } = choice;
    const settings = settingsFor(request, config, this.services.mount);
    return this.withChain(choice, settings, dependencies, async (chain) => {
      const first = chain.find(isPaged);
      if (!first || !describesItems(first))
        return { pages: first !== undefined, params: rule?.params, sort: rule?.sort, filter: rule?.filter };
      const { list } = await this.jobFor(catalog, chain, choice, settings, dependencies);
      const { guess, kind } = list?.view ?? {};
      return {
        pages: true,
        params: rule?.params,
        sort: list?.rule.sort,
        filter: list?.rule.filter,
        kinds: guess?.kinds.slice(1).map(({ name, answered }) => ({ name, ...answered })),
        guessed: { stylesheet: '', ...rule, ...kind?.rule },
        heading: guess?.heading,
      };
    });
  }

  async transform(
    catalog: Catalog | Unparsed,
    choice: Choice,
    settings: RenderSettings,
    dependencies: Dependencies,
    admission?: Admission,
  ): Promise<Rendered> {
    const { pool, metrics } = this.services;
    const input = `${settings.profile?.Profile ?? ''} ${catalog.name}`;
    const rendered = await this.withChain(choice, settings, dependencies, (chain) =>
      this.runaways.run(chain.map(({ hash }) => hash).join(), input, async () => {
        const job = await this.jobFor(catalog, chain, choice, settings, dependencies);
        if (choice.rule && !choice.isOverruled) reportUnused(choice.rule, chain, this.services.log);
        const startedAt = performance.now();
        try {
          return await pool.run('render', job, dependencies, admission);
        } finally {
          metrics.rendered(startedAt);
        }
      }),
    ).catch((error: unknown) => {
      for (const message of faultOf(error).messages ?? [])
        this.services.log.info({ catalog: catalog.name }, `xsl:message: ${message}`);
      throw error;
    });
    this.report(rendered, catalog.name, settings.profile);
    const { singleUse } = dependencies;
    const { forBrowsers, byInstruction, isDefaultView } = choice;
    return { ...rendered, page: { ...rendered.page, singleUse, forBrowsers, byInstruction, isDefaultView } };
  }

  private async catalogFor(
    { path, download, isOneOff }: PageRequest,
    dependencies: Dependencies,
  ): Promise<Catalog | Unparsed> {
    const name = WEB_ROOT + path;
    // A namespace that an entity spells shows only to the parser.
    const prolog = isOneOff && !download?.prolog?.rootNamespace.includes('&') ? download?.prolog : undefined;
    return download && prolog
      ? { name, prolog, download }
      : this.documents.parsed(name, download, dependencies);
  }

  private choose(
    catalog: Catalog | Unparsed,
    request: PageRequest,
    config: Config,
    dependencies: Dependencies,
  ): Choice | undefined {
    const { mount, log } = this.services;
    const choice = selectStylesheet(catalog.prolog, request, config, filesOf(this.services, dependencies));
    if (isChosen(choice, request, log)) return { ...choice, dialect: request.dialect };
    if (choice.unmatched && !mount.upstream && 'tree' in catalog) refuseUnmatchedDtd(catalog);
    return undefined;
  }

  private withChain<T>(
    choice: Choice,
    { extensions }: RenderSettings,
    dependencies: Dependencies,
    work: (chain: Stylesheet[]) => Promise<T>,
  ): Promise<T> {
    const { embedded, byInstruction: forBrowser, dialect = choice.rule?.dialect } = choice;
    return this.stylesheets.use(
      choice.stylesheets.map((name) => ({ name, embedded, forBrowser, dialect, extensions })),
      work,
      dependencies,
    );
  }

  /** A chain is cut before its first stylesheet that pages, so that what comes before sees every item. */
  private async jobFor(
    document: Catalog | Unparsed,
    chain: Stylesheet[],
    { rule, byInstruction }: Choice,
    settings: RenderSettings,
    dependencies: Dependencies,
  ): Promise<RenderJob> {
    const { documents } = this;
    const { name } = document;
    const original = chain.some(({ locatesNodes }) => locatesNodes) ? settings.original : undefined;
    const common = {
      ...settings,
      original,
      asBrowser: byInstruction,
      keepsDollars: rule?.dollars === 'variables',
    };
    const cut = settings.profile ? chain.findIndex(isPaged) : -1;
    if ('download' in document && cut < 0)
      return { ...common, source: { name, download: document.download }, stylesheets: chain };

    const catalog =
      'download' in document ? await documents.parsed(name, document.download, dependencies) : document;
    const jobOn = ({ tree, version }: Catalog, stylesheets: Stylesheet[]): RenderJob => ({
      ...common,
      source: { name, tree, version, isFile: version === catalog.version },
      stylesheets,
    });
    const paged = chain[cut];
    if (!paged) return jobOn(catalog, chain);
    const input = cut
      ? await documents.piped(catalog, jobOn(catalog, chain.slice(0, cut)), dependencies)
      : catalog;
    const list = await documents.list(input, rule ?? {}, {
      isGuessed: describesItems(paged),
      kind: settings.pageQuery.kind,
      sort: settings.pageQuery.sort,
    });
    return { ...jobOn(input, chain.slice(cut)), list };
  }

  private report({ page, messages, warnings }: Rendered, catalog: string, profile?: Profile): void {
    const { log } = this.services;
    const { stylesheet, deckBytes = 0 } = page;
    const about = { file: stylesheet, catalog, profile: profile?.Profile };
    log.debug(about, 'page rendered');
    for (const message of messages) log.info(about, `xsl:message: ${message}`);
    for (const { cause, ...place } of warnings) log.warn({ ...about, ...place }, cause);
    if (profile && deckBytes > profile.MaxDeckBytes) {
      log.warn(
        { ...about, deckBytes },
        `the deck compiles to about ${deckBytes} bytes, over MaxDeckBytes (${profile.MaxDeckBytes}), and a phone may drop it; declare the parameter Start to have it paged`,
      );
    }
  }
}

function refuseUnmatchedDtd({ name, prolog: { systemId }, doctypeLine }: Catalog): void {
  if (systemId === undefined) return;
  const cause = `No rule in the configuration matches the DTD ${dtdFileName(systemId)}.`;
  throw publicError('unmatched-dtd', cause, { file: name, line: doctypeLine });
}
