import { pickItemRule } from '../../catalog/index/item-index.js';
import { faultOf } from '../../engine/errors.js';
import { MEGABYTE } from '../../engine/units.js';
import type { Prolog } from '../../engine/xml/document.js';
import { PARTS_PROLOG } from '../../render/jobs/parts.js';
import { isPaged } from '../../stylesheets/load/stylesheet.js';
import { FORMATS, type FormatName } from '../../config/formats.js';
import { findFallbackRule, findRuleByDoctypeOrRoot } from '../../config/rules.js';
import { COLLECTION_PROLOG } from '../../sources/collection.js';
import { LIST_PROLOG } from '../../sources/files/catalog-list.js';
import type { Dependencies } from '../../sources/files/dependencies.js';
import { openSiteFiles } from '../../sources/files/files-of.js';
import { BUILT_IN_VIEW, DATA, WEB_ROOT } from '../../sources/files/site-url.js';
import type { Client } from '../ask.js';
import { DerivedCache, createSmallCache } from './cache.js';
import {
  chooseStylesheet,
  listStylesheets,
  SHOWN_BY_BROWSERS,
  type Choice,
  type NoChoice,
} from '../../stylesheets/choose/choice.js';
import type { Documents } from './documents.js';
import type { Services } from './services.js';
import { hashSource, isRouted, readKnownProlog, toDocument, type Source } from '../../sources/source.js';
import type { Stylesheets } from './stylesheets.js';
import type { WebRoot } from './web-root.js';

/** How a document begins. That is all that the choice of a stylesheet needs. */
export interface DocumentStart {
  /** Undefined if the document is not XML at all. */
  prolog?: Prolog;
  doctypeLine?: number;
  /** Set if the document cannot be parsed. */
  error?: unknown;
  /** True if the error is a small one, such as a bare "&", that the built-in view can repair. */
  isMendable?: boolean;
  /** The rest of the document has not been downloaded. */
  isPartial?: boolean;
}

/** Reads each document's prolog and chooses its stylesheets. Both are cached until a file is edited. */
export class Chooser {
  private readonly starts = createSmallCache<DocumentStart>();
  private readonly choices = new DerivedCache<Choice | NoChoice>({ maxBytes: 4 * MEGABYTE });

  constructor(
    private readonly services: Services,
    private readonly documents: Documents,
    private readonly stylesheets: Stylesheets,
    private readonly webRoot: WebRoot,
    readonly hasView: boolean,
  ) {}

  /** For a local file, a parse error is returned instead of thrown, since a program may still download the file. */
  async readStart(source: Source): Promise<DocumentStart> {
    if (source.kind === 'parts') return { prolog: PARTS_PROLOG };
    if (source.kind === 'collection') return { prolog: COLLECTION_PROLOG };
    if (source.kind === 'folder') return { prolog: LIST_PROLOG };
    const prolog = readKnownProlog(source);
    if (prolog) return { prolog };
    const { name } = toDocument(source);
    const parse = async (mends: boolean, dependencies: Dependencies): Promise<DocumentStart> => {
      const catalog = await this.documents.load(source, { mends }, dependencies);
      return { prolog: catalog.prolog, doctypeLine: catalog.doctypeLine };
    };
    const read = (dependencies: Dependencies): Promise<DocumentStart> =>
      parse(false, dependencies).catch(async (error: unknown) => {
        if (faultOf(error).code !== 'malformed-document') throw error;
        return { ...(await parse(true, dependencies)), error, isMendable: true };
      });
    try {
      return await this.starts.get(`${hashSource(source)} ${name}`, (dependencies) =>
        this.services.scheduler.queue.admit(source.path, () => read(dependencies)),
      );
    } catch (error) {
      if (source.kind !== 'file' || isRouted(source)) throw error;
      return { prolog: await this.webRoot.getProlog(name.slice(WEB_ROOT.length)), error };
    }
  }

  /** The stylesheets for a document's page. The proxy can ask this before it has read more than the prolog. */
  choose(
    source: Source,
    prolog: Prolog,
    { device, host }: Client,
    stylesheet?: string,
  ): Promise<Choice | NoChoice> {
    const { log } = this.services;
    const config = this.services.config.current();
    const { kind, type, name, variantName, route } = source;
    const key = [config.version, route?.route.position, kind, type, name, variantName, prolog, device, host];
    return this.choices.get(JSON.stringify([key, stylesheet]), (dependencies) => {
      const files = openSiteFiles({ ...this.services, opensData: name.startsWith(DATA) }, dependencies);
      const occasion = { source, prolog, device, host, stylesheet, hasView: this.hasView };
      const choice = chooseStylesheet(occasion, config, files);
      const outcome = choice.stylesheets
        ? 'the document gets the built-in view'
        : 'the document is sent as it is';
      if (choice.why) log.warn({ file: WEB_ROOT + source.path }, `${outcome}: ${choice.why}`);
      return choice;
    });
  }

  /** Chooses the stylesheets for JSON, CSV or Markdown, given the PC's `page`. Undefined if none can make it. */
  async chooseForFormat(
    format: FormatName,
    source: Source,
    prolog: Prolog,
    page: Choice | NoChoice,
  ): Promise<Choice | undefined> {
    const ofRoute = source.route?.route.rule;
    if (ofRoute?.format === format && ofRoute.stylesheet)
      return page.stylesheets && { ...page, makesFormat: true };
    const rules = this.services.config.current().formatRules.filter((rule) => rule.format === format);
    const rule = findRuleByDoctypeOrRoot(rules, prolog, 'PC') ?? findFallbackRule(rules, prolog, 'PC');
    if (rule) {
      const stylesheets = listStylesheets(rule, openSiteFiles(this.services));
      return { stylesheets, rule, audience: 'all', makesFormat: rule.stylesheet !== '' };
    }
    if (!FORMATS[format].isData)
      return page.stylesheets && { ...page, audience: 'all', isDefaultView: false };
    if (SHOWN_BY_BROWSERS.test(prolog.rootName)) return undefined;
    return page.stylesheets ? this.chooseForItems(page) : { stylesheets: [BUILT_IN_VIEW], audience: 'all' };
  }

  /** JSON and CSV list the page's items if its first stylesheet is paged. Otherwise the built-in view finds them. */
  private async chooseForItems(page: Choice): Promise<Choice> {
    const { stylesheets, rule, byInstruction } = page;
    const [first = '', ...later] = stylesheets;
    const bundle = byInstruction ? undefined : await this.stylesheets.read(first).catch(() => undefined);
    if (bundle && isPaged(bundle.stylesheet)) return { ...page, audience: 'all', isDefaultView: false };
    // A chain's rule describes the output of its first stylesheets, so it does not apply to the document itself.
    const ofItems = pickItemRule((!later.length && rule) || {});
    const xinclude = byInstruction ? 'off' : rule?.xinclude;
    return {
      stylesheets: [BUILT_IN_VIEW],
      rule: { stylesheet: '', ...ofItems, params: rule?.params, xinclude },
      lacksItemPages: later.length > 0,
      audience: 'all',
    };
  }
}
