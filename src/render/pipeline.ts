import type { Config, Profile, Rule } from '../config/model.js';
import { dtdFileName } from '../config/rules.js';
import { publicError } from '../errors.js';
import type { Download } from '../source/download.js';
import { filesOf } from '../source/files-of.js';
import { hrefOf, WEB_ROOT } from '../source/site-url.js';
import type { Sources } from '../source/sources.js';
import type { Stylesheet, StylesheetParameters } from '../xslt/engine.js';
import { INDEX_STYLESHEET, rootFrom } from './catalog-list.js';
import type { Catalog, Documents } from './documents.js';
import type { Rendered, RenderJob } from './render.js';
import type { PageRequest } from './request.js';
import { Runaways } from './runaways.js';
import { isChosen, selectStylesheet, type Choice } from './select.js';
import type { Services } from './services.js';
import type { Stylesheets } from './stylesheets.js';

/** How to make a page, apart from the document and its stylesheets. */
export type Order = Pick<
  RenderJob,
  'profile' | 'view' | 'parameters' | 'extensions' | 'writesFiles' | 'readsXhtml'
>;

/** A document that is used once. The worker that transforms it parses it too, so its tree never leaves there. */
type Unparsed = Pick<Catalog, 'name' | 'prolog'> & { download: Download };

/** Parse, select, compile, index, transform: the one way from a document to a page. */
export class Pipeline {
  private readonly runaways = new Runaways();

  constructor(
    private readonly services: Services,
    private readonly documents: Documents,
    private readonly stylesheets: Stylesheets,
  ) {}

  /** Nothing, if the document is to be sent as it is. */
  async render(request: PageRequest, config: Config, sources: Sources): Promise<Rendered | undefined> {
    const { download, isOneOff } = request;
    const name = WEB_ROOT + request.path;
    // A namespace that an entity spells shows only to the parser.
    const prolog = isOneOff && !download?.prolog?.rootNamespace.includes('&') ? download?.prolog : undefined;
    const catalog =
      download && prolog ? { name, prolog, download } : await this.documents.parsed(name, download, sources);
    const choice = this.choose(catalog, request, config, sources);
    if (!choice) return undefined;
    const { view = {}, writesFiles, readsXhtml } = request;
    const profile = config.profiles[request.device];
    const parameters = { ...profile, ...this.linkParameters(request), ...request.parameters };
    return this.transform(
      catalog,
      choice,
      { profile, view, parameters, extensions: config.extensions, writesFiles, readsXhtml },
      sources,
    );
  }

  async transform(
    catalog: Catalog | Unparsed,
    choice: Choice,
    order: Order,
    sources: Sources,
  ): Promise<Rendered> {
    const { stylesheets: names, embedded, forBrowser, rule } = choice;
    const input = `${order.profile?.Profile ?? ''} ${catalog.name}`;
    const run = (chain: Stylesheet[]): Promise<Rendered> =>
      this.runaways.run(chain.map(({ hash }) => hash).join(), input, () =>
        this.run(catalog, chain, rule, { ...order, asBrowser: forBrowser }, sources),
      );
    const chain = names.map((name) => ({ name, embedded, forBrowser, extensions: order.extensions }));
    return this.reported(await this.stylesheets.use(chain, run, sources), catalog, order.profile, sources);
  }

  /** A chain is cut before its first stylesheet that pages, so that what comes before sees every item. */
  private async run(
    document: Catalog | Unparsed,
    chain: Stylesheet[],
    rule: Rule | undefined,
    order: Order & Pick<RenderJob, 'asBrowser'>,
    sources: Sources,
  ): Promise<Rendered> {
    const { documents, services } = this;
    const render = (job: RenderJob): Promise<Rendered> =>
      services.pool.run('render', job, sources).finally(services.metrics.renderSeconds.startTimer());
    const { name } = document;
    const cut = order.profile ? chain.findIndex(({ pages }) => pages) : -1;
    if ('download' in document && cut < 0)
      return render({ ...order, source: { name, download: document.download }, stylesheets: chain });

    const catalog =
      'download' in document ? await documents.parsed(name, document.download, sources) : document;
    const jobFor = ({ tree, version }: Catalog, stylesheets: Stylesheet[]): RenderJob => ({
      ...order,
      source: { name, tree, version, isFile: version === catalog.version },
      stylesheets,
    });
    const input =
      cut > 0 ? await documents.piped(catalog, jobFor(catalog, chain.slice(0, cut)), sources) : catalog;
    const index = cut < 0 ? undefined : await documents.index(input, rule);
    return render({ ...jobFor(input, chain.slice(Math.max(cut, 0))), index });
  }

  private choose(
    catalog: Catalog | Unparsed,
    request: PageRequest,
    config: Config,
    sources: Sources,
  ): Choice | undefined {
    const { mount, log } = this.services;
    // The list of catalogs has no original to send.
    const isList = !request.path && !mount.upstream;
    const asked = { ...request, program: request.program && !isList };
    const choice = selectStylesheet(catalog.prolog, asked, config, filesOf(this.services, sources));
    if (isChosen(choice, request.path, log)) return choice;
    if (isList) return { stylesheets: [INDEX_STYLESHEET] };
    if (choice.unmatched && !mount.upstream && 'tree' in catalog) refuseUnmatchedDtd(catalog);
    return undefined;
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

  private reported(
    rendered: Rendered,
    { name }: Pick<Catalog, 'name'>,
    profile: Profile | undefined,
    { singleUse }: Sources,
  ): Rendered {
    const { log } = this.services;
    const { stylesheet, deckBytes = 0 } = rendered.page;
    const about = { file: stylesheet, catalog: name, profile: profile?.Profile };
    log.debug(about, 'page rendered');
    for (const message of rendered.messages) log.info(about, `xsl:message: ${message}`);
    if (profile && deckBytes > profile.MaxDeckBytes) {
      log.warn(
        { ...about, deckBytes },
        `the deck compiles to about ${deckBytes} bytes, over MaxDeckBytes (${profile.MaxDeckBytes}), and a phone may drop it; declare the parameter Start to have it paged`,
      );
    }
    return { ...rendered, page: { ...rendered.page, singleUse } };
  }
}

function refuseUnmatchedDtd({ name, prolog: { systemId }, doctypeLine }: Catalog): void {
  if (systemId === undefined) return;
  throw publicError(
    'unmatched-dtd',
    `No rule in the configuration matches the DTD ${dtdFileName(systemId)}.`,
    {
      file: name,
      line: doctypeLine,
    },
  );
}
