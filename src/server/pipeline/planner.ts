import type { VersionedConfig } from '../../site/config/model.js';
import { dtdFileName, fallbackRule, namingRule } from '../../site/config/rules.js';
import { publicError, faultOf, TrifoldError, type Fault } from '../../engine/errors.js';
import { isFolderPath, LIST_PROLOG } from '../../site/files/catalog-list.js';
import { filesOf } from '../../site/files/files-of.js';
import { DATA, WEB_ROOT } from '../../site/files/site-url.js';
import { MEGABYTE } from '../../engine/units.js';
import type { ParsedDocument, Prolog } from '../../engine/xml/document.js';
import { DerivedCache, smallCache } from './cache.js';
import { selectForRoute, selectStylesheet, type NoChoice, stylesheetsOf, isView } from './choice.js';
import type { Documents } from './documents.js';
import {
  hashOfSource,
  fileOfSource,
  inLanguage,
  type Choice,
  type Client,
  type Overrides,
  type Plan,
  type Source,
} from './plan.js';
import type { Services } from './services.js';
import { PARTS_PROLOG } from '../../pages/render/parts.js';
import { HTML_PROLOG } from '../../pages/render/html-file.js';
import { convertsHtml, profileFor } from '../../site/config/profiles.js';
import type { Catalog } from './catalog.js';

type DocumentStart = Pick<ParsedDocument, 'prolog'> & {
  doctypeLine?: number;
  /** Given if it had to be mended, so that only the built-in view may show it. */
  fault?: Fault;
};

const NOT_XML: Prolog = { rootName: '', rootNamespace: '', stylesheetLinks: [] };

/** Decides what a client gets for a document. */
export class Planner {
  private readonly starts = smallCache<DocumentStart>();
  private readonly choices = new DerivedCache<Choice | NoChoice>({ maxBytes: 4 * MEGABYTE });

  /** `peekAt` reads the prolog of a local file that may be malformed. */
  constructor(
    private readonly services: Services,
    private readonly documents: Documents,
    private readonly hasView: boolean,
    private readonly peekAt: (path: string) => Promise<Prolog | undefined>,
  ) {}

  /** Nothing, if the document is to be sent as it is, unless `otherwise` is the choice for that case. */
  async plan(
    given: Source,
    client: Client,
    overrides: Overrides = {},
    otherwise?: Choice,
  ): Promise<Plan | undefined> {
    const { path } = given;
    const isLocal = !this.services.mount.upstream;
    // The list of catalogs has no original to send.
    if (client.wantsXml && !given.name && !this.isFolderList(given)) return undefined;
    const config = this.services.config.current();
    const source = inLanguage(given, client, config);
    const start = await this.startOf(source).catch(async (error: unknown) => {
      if (!isLocal || source.download || source.name || !(await this.getsBytes(source, client))) throw error;
    });
    if (!start) return undefined;
    const { prolog, doctypeLine, fault } = start;
    const choice = await this.choose(source, prolog, client, overrides, config);
    const chosen = choice.stylesheets ? choice : otherwise;
    if (fault && !(chosen ? isView(chosen) : isLocal && (await this.getsBytes(source, client))))
      throw new TrifoldError(fault);
    if (chosen) return { source, client, config, prolog, choice: chosen, ...overrides };
    if (choice.stylesheets || !choice.unmatched || !isLocal || prolog.systemId === undefined)
      return undefined;
    const cause = `No rule in the configuration matches the DTD ${dtdFileName(prolog.systemId)}.`;
    throw publicError('unmatched-dtd', cause, { file: WEB_ROOT + path, line: doctypeLine });
  }

  /** Nothing, unless the route or a rule has a stylesheet of its own for the format. */
  async planByFormatRule(given: Source, client: Client, overrides: Overrides): Promise<Plan | undefined> {
    const config = this.services.config.current();
    const rules = config.formatRules.filter(({ format }) => format === overrides.format);
    const ofRoute = given.route?.route.rule;
    if (ofRoute?.format && ofRoute.format === overrides.format && ofRoute.stylesheet)
      return this.plan(given, client, overrides).then(
        (plan) => plan && { ...plan, choice: { ...plan.choice, makesFormat: true } },
      );
    if (!rules.length || given.isHtml) return undefined;
    const source = inLanguage(given, client, config);
    const { prolog } = await this.startOf(source);
    const rule = namingRule(rules, prolog, 'PC') ?? fallbackRule(rules, prolog, 'PC');
    if (!rule) return undefined;
    const stylesheets = stylesheetsOf(rule, filesOf(this.services));
    const choice = { stylesheets, rule, makesFormat: rule.stylesheet !== '' };
    return { source, client, config, prolog, choice, ...overrides };
  }

  /** A choice needs only the start of a document, so the proxy can ask before it has read the rest. */
  choose(
    { path, name, form, isListed, route: match }: Source,
    prolog: Prolog,
    { device, abilities, isProgram, isCrawler, previewsItem, isInPage, host }: Client,
    { stylesheet, format }: Overrides = {},
    config: VersionedConfig = this.services.config.current(),
  ): Promise<Choice | NoChoice> {
    if (prolog.rootName === HTML_PROLOG.rootName) {
      const isChanged = format !== undefined || convertsHtml(profileFor(config.profiles[device], abilities));
      return Promise.resolve(isChanged ? { stylesheets: [] } : {});
    }
    const ofSource = { path: name ? '' : path, name, form, prolog, isListed, stylesheet };
    const withoutView = isInPage || !this.hasView;
    const occasion = { device, isProgram, isCrawler, previewsItem, withoutView, host, ...ofSource };
    return this.choices.get(
      JSON.stringify([config.version, match?.route.position, Object.values(occasion)]),
      (dependencies) => {
        const files = filesOf({ ...this.services, opensData: name?.startsWith(DATA) }, dependencies);
        const choice = match
          ? selectForRoute(match.route, occasion, config, files)
          : selectStylesheet(occasion, config, files);
        const outcome = choice.stylesheets
          ? 'the feed gets the built-in view'
          : 'the document is sent as it is';
        if (choice.why && (choice.stylesheets ?? !isProgram))
          this.services.log.warn({ file: WEB_ROOT + path }, `${outcome}: ${choice.why}`);
        return match && choice.stylesheets ? { ...choice, route: match.route } : choice;
      },
    );
  }

  private isFolderList({ path, name, download }: Source): boolean {
    return isFolderPath(path) && name === undefined && !download;
  }

  private async startOf(source: Source): Promise<DocumentStart> {
    const { path, download, parts } = source;
    if (source.isHtml) return { prolog: HTML_PROLOG };
    if (parts) return { prolog: PARTS_PROLOG };
    if (this.isFolderList(source)) return { prolog: LIST_PROLOG };
    if (download?.prolog && needsNoParse(source)) return { prolog: download.prolog };
    return this.starts.get(`${hashOfSource(source)} ${fileOfSource(source)}`, async (dependencies) => {
      const read = (mends: boolean): Promise<Catalog> => this.documents.of(source, { mends }, dependencies);
      const startIn = ({ prolog, doctypeLine }: Catalog): DocumentStart => ({ prolog, doctypeLine });
      return this.services.scheduler.queue.admit(path, () =>
        read(false).then(startIn, async (error: unknown) => {
          if (faultOf(error).code !== 'malformed-document') throw error;
          return { ...startIn(await read(true)), fault: faultOf(error) };
        }),
      );
    });
  }

  /** A client that is to get a file's own bytes gets them even if we cannot read them. */
  private async getsBytes(source: Source, client: Client): Promise<boolean> {
    const path = fileOfSource(source).slice(WEB_ROOT.length);
    const withoutView = client.isInPage || !this.hasView;
    const prolog =
      (client.isProgram || withoutView) && ((await this.peekAt(path)) ?? (withoutView && NOT_XML));
    if (!prolog) return false;
    const choice = await this.choose({ path: source.path }, prolog, client);
    return !choice.stylesheets && !choice.unmatched;
  }
}

/** A document that is used once is parsed by the task that transforms it, unless an entity spells its namespace. */
export function needsNoParse({ download, isOneOff }: Source): boolean {
  return isOneOff === true && download?.prolog?.rootNamespace.includes('&') === false;
}
