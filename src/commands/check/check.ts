import { DEVICE_CLASSES } from '../../config/model.js';
import { faultOf } from '../../engine/errors.js';
import { listServedNames } from '../../sources/files/listing.js';
import { encodePath, WEB_ROOT } from '../../sources/files/site-url.js';
import { askAsBrowser } from '../../server/ask.js';
import { handle, planFor } from '../../server/handle.js';
import { findSource } from '../../server/resolve.js';
import { isRouted } from '../../sources/source.js';
import type { Site } from '../../server/site/site.js';
import { describeHeldBack } from '../../server/site/web-root.js';
import type { EngineName } from '../../stylesheets/load/stylesheet.js';
import type { Gold } from './gold.js';
import type { CheckReport } from './report.js';
import { findPageWarnings, findPageErrors } from './pages.js';
import { describeGuessedRule, findUnmatchedRules } from './rules.js';
import { findXsltProcessorUses } from '../../sources/files/xslt-processor-uses.js';
import type { Prolog } from '../../engine/xml/document.js';
import type { RouteMatch } from '../../config/route-match.js';
import { listCaptures } from '../../config/route-patterns.js';
import { replacesFiles } from '../build/routed-addresses.js';
import { RoutedPages } from './routed-pages.js';

/** Checks a whole site through the pipeline that serves it. */
export class Check {
  private readonly engines = new Map<string, Set<EngineName>>();
  /** The XML prologs of the documents that routes have rendered, by document name. */
  private readonly prologs = new Map<string, Prolog>();

  constructor(
    private readonly site: Site,
    private readonly reporter: CheckReport,
    private readonly interrupted: AbortSignal,
    private readonly gold?: Gold,
  ) {}

  async run(): Promise<void> {
    await this.site.start();
    const entries = await this.site.webRoot.entries();
    const paths = await this.site.webRoot.listDocumentPaths(entries);
    const home = (await this.site.webRoot.find('')) === '' ? [''] : [];
    for (const { name, why = '', isHeld, isUnreadable } of entries) {
      if (isHeld) this.reporter.note('note', { file: name, cause: `It ${describeHeldBack(why)}` });
      else if (isUnreadable) this.reporter.warning({ file: name, cause: `It is not checked: ${why}` });
    }
    if (!this.site.polyfill) {
      const files = this.site.files();
      const names = [
        ...entries.flatMap(({ name, why }) => (why ? [] : name)),
        ...listServedNames(files, 'stylesheets'),
      ];
      const cause =
        'It uses XSLTProcessor, which browsers are dropping; give --polyfill on to keep it working';
      for (const use of findXsltProcessorUses(files, names)) this.reporter.warning({ ...use, cause });
    }
    const classes = DEVICE_CLASSES.map((device) => new RoutedPages(this.site, device));
    const steps: [name: string, step: () => Promise<void>][] = [];
    for (const name of await this.stylesheets()) steps.push([`compiling ${name}`, () => this.compile(name)]);
    for (const path of paths) steps.push([`validating ${path}`, () => this.validate(path)]);
    const addPage = (path: string, routed: RoutedPages, match?: RouteMatch): unknown =>
      steps.push([`rendering /${path} for ${routed.device}`, () => this.render(path, routed, match)]);
    for (const path of [...home, ...paths])
      for (const routed of classes) {
        const match = this.site.router.matchFile(path, routed.device);
        if (replacesFiles(match)) routed.queue(match);
        else addPage(path, routed, match);
      }
    for (let done = 0; ; done += 1) {
      for (const routed of classes)
        for (const match of routed.queued.splice(0)) addPage(match.path, routed, match);
      const [name, step] = steps[done] ?? [];
      if (name === undefined || !step) break;
      this.reporter.progress(name, done, steps.length);
      await step().catch((error: unknown) => {
        if (!this.interrupted.aborted) this.reporter.problem(faultOf(error));
      });
    }
    for (const rule of await findUnmatchedRules(this.site, paths, this.prologs)) this.reporter.warning(rule);
    this.reporter.engines(this.engines);
  }

  private async compile(name: string): Promise<void> {
    this.recordEngine(name, (await this.site.stylesheets.compile(name))?.engine);
  }

  private recordEngine(name: string | undefined, engine: EngineName | undefined): void {
    if (!name || !engine || name.startsWith('built-in/')) return;
    this.engines.set(name, (this.engines.get(name) ?? new Set<EngineName>()).add(engine));
  }

  /** Lists the stylesheets that rules name, and every other one that no stylesheet imports or includes. */
  private async stylesheets(): Promise<string[]> {
    const present = listServedNames(this.site.files(), 'stylesheets', (name) =>
      /\.xslt?$/i.test(name),
    ).sort();
    const modules = await Promise.all(present.map((name) => this.listModules(name)));
    const parts = modules.flatMap((names) => names.slice(1));
    const principals = present.filter((name) => !parts.includes(name));
    return [...new Set([...this.site.stylesheets.listConfigured(), ...principals])];
  }

  private async listModules(name: string): Promise<string[]> {
    // A stylesheet that cannot be read is reported when it is compiled.
    const bundle = await this.site.stylesheets.read(name).catch(() => undefined);
    return bundle?.names ?? [name];
  }

  private async validate(path: string): Promise<void> {
    const name = WEB_ROOT + path;
    const { slips = [] } = await this.site.documents.parseAndRepair(name);
    for (const { line, cause } of slips)
      this.reporter.warning({
        file: name,
        line,
        cause: `${cause}. Only the built-in view repairs that, so correct the file before you use a stylesheet`,
      });
    for (const fault of slips.length ? [] : await this.site.documents.validate(name)) {
      if (fault.code === 'not-found')
        this.reporter.warning({ ...fault, cause: `Not validated: ${fault.cause}` });
      else this.reporter.problem(fault);
    }
    // A document that cannot be rendered is reported by its rendering step.
    const guess = await describeGuessedRule(this.site, path).catch(() => undefined);
    if (guess) this.reporter.note('guessed', { file: name, cause: guess });
  }

  private async render(path: string, routed: RoutedPages, match?: RouteMatch): Promise<void> {
    const [, ...others] = this.site.config.current().languages;
    for (const language of [undefined, ...others]) await this.renderLanguage(path, routed, match, language);
  }

  /** Renders and checks a URL, including the later pages of its list. An undefined `language` means the default. */
  private async renderLanguage(
    path: string,
    routed: RoutedPages,
    match?: RouteMatch,
    language?: string,
  ): Promise<void> {
    const { device } = routed;
    const label = `/${path}${language ? `?lang=${language}` : ''} ${device}`;
    try {
      const source = await findSource(this.site, path, match);
      const client = { device, languages: language ? [language] : [] };
      const plan = await planFor(this.site, askAsBrowser(encodePath(path), client), source);
      if (!plan || (language && plan.source.language !== language)) return;
      if (isRouted(source) && plan.prolog) this.prologs.set(source.name, plan.prolog);
      const bodies: Uint8Array[] = [];
      let hasSample = false;
      for (let start: number | undefined = 1; start;) {
        this.interrupted.throwIfAborted();
        const ask = askAsBrowser(encodePath(path), client, start > 1 ? `start=${start}` : '');
        const response = await handle(this.site, ask, source);
        if (response.kind !== 'page') return;
        const { page } = response;
        this.recordEngine(page.stylesheet, page.engine);
        const modules = await this.listModules(page.stylesheet ?? '');
        const place = { site: this.site, path, device, modules };
        for (const part of [page, ...(page.laterParts ?? [])]) {
          for (const problem of findPageErrors(part, place)) this.reporter.problem(problem);
          bodies.push(part.body);
          routed.queueLinkedPages(part, path);
        }
        for (const doubt of findPageWarnings(hasSample ? { ...page, unwritable: undefined } : page, place))
          this.reporter.warning(doubt);
        hasSample ||= page.unwritable !== undefined;
        start = page.next;
      }
      this.reporter.result(label, this.gold?.judge(path, device, bodies, language) ?? { verdict: 'PASS' });
    } catch (error) {
      const { code, cause } = faultOf(error);
      // As in a build, a link that matches a route's pattern but finds nothing is only a warning.
      if (code === 'not-found' && match && listCaptures(match.route.path).length) {
        this.reporter.warning({ cause: `A link to /${path} leads nowhere: ${cause}` });
        return;
      }
      const unfinished = this.interrupted.aborted || code === 'time-limit';
      this.reporter.result(label, { verdict: unfinished ? 'INCP' : 'ERRR' });
      throw error;
    }
  }
}
