import { DEVICE_CLASSES, type DeviceClass } from '../../site/config/model.js';
import { faultOf, type Problem } from '../../engine/errors.js';
import { namesUnder } from '../../site/files/listing.js';
import { WEB_ROOT } from '../../site/files/site-url.js';
import type { Page } from '../../pages/page.js';
import type { Site } from '../../server/pipeline/site.js';
import { heldBack } from '../../server/pipeline/web-root.js';
import type { EngineName } from '../../pages/render/stylesheet.js';
import type { Gold, Judgement } from './gold.js';
import { doubtsAbout, problemsIn } from './pages.js';
import { guessedRule, unmatchedRules } from './rules.js';
import { usesOfXsltProcessor } from './scripts.js';

export interface Reporter {
  /** The step that is about to start. */
  progress(step: string, done: number, total: number): void;
  problem(problem: Problem): void;
  warning(problem: Problem): void;
  note(kind: string, finding: Problem): void;
  /** Which engine ran each stylesheet. */
  engines(engines: ReadonlyMap<string, Set<EngineName>>, anyIsXslt1: boolean): void;
  result(page: string, judgement: Judgement): void;
}

/** Checks a whole site through the pipeline that serves it. */
export class Check {
  private readonly engines = new Map<string, Set<EngineName>>();
  private anyIsXslt1 = false;

  constructor(
    private readonly site: Site,
    private readonly reporter: Reporter,
    private readonly interrupted: AbortSignal,
    private readonly gold?: Gold,
  ) {}

  async run(): Promise<void> {
    const entries = await this.site.webRoot.entries();
    const paths = await this.site.webRoot.documentPaths(entries);
    const home = (await this.site.webRoot.route('').catch(() => undefined)) === '' ? [''] : [];
    for (const { name, why = '', isHeld, isUnreadable } of entries) {
      if (isHeld) this.reporter.note('note', { file: name, cause: `It ${heldBack(why)}` });
      else if (isUnreadable) this.reporter.warning({ file: name, cause: `It is not checked: ${why}` });
    }
    for (const rule of await unmatchedRules(this.site, paths)) this.reporter.warning(rule);
    if (!this.site.polyfill) {
      const files = this.site.files();
      const names = [
        ...entries.flatMap(({ name, why }) => (why ? [] : name)),
        ...namesUnder(files, 'stylesheets'),
      ];
      for (const use of usesOfXsltProcessor(files, names)) this.reporter.warning(use);
    }
    const steps = [
      ...(await this.stylesheets()).map((name) => [`compiling ${name}`, () => this.compile(name)] as const),
      ...paths.map((path) => [`validating ${path}`, () => this.validate(path)] as const),
      ...[...home, ...paths].flatMap((path) =>
        DEVICE_CLASSES.map(
          (device) => [`rendering /${path} for ${device}`, () => this.render(path, device)] as const,
        ),
      ),
    ];
    for (const [done, [name, step]] of steps.entries()) {
      this.reporter.progress(name, done, steps.length);
      await step().catch((error: unknown) => {
        if (!this.interrupted.aborted) this.reporter.problem(faultOf(error));
      });
    }
    this.reporter.engines(this.engines, this.anyIsXslt1);
  }

  private async compile(name: string): Promise<void> {
    this.noteEngine(name, (await this.site.stylesheets.compile(name))?.engine);
  }

  private noteEngine(name: string | undefined, engine: EngineName | undefined): void {
    if (!name || !engine || name.startsWith('built-in/')) return;
    this.engines.set(name, (this.engines.get(name) ?? new Set<EngineName>()).add(engine));
    this.anyIsXslt1 ||= engine === 'own';
  }

  /** The stylesheets that a rule names, and any other that is not a part of one. */
  private async stylesheets(): Promise<string[]> {
    const present = namesUnder(this.site.files(), 'stylesheets', (name) => /\.xslt?$/i.test(name)).sort();
    const modules = await Promise.all(present.map((name) => this.modulesOf(name)));
    const parts = modules.flatMap((names) => names.slice(1));
    return [
      ...new Set([...this.site.stylesheets.configured(), ...present.filter((name) => !parts.includes(name))]),
    ];
  }

  private async modulesOf(name: string): Promise<string[]> {
    // If it cannot be read, compiling it will say so.
    const bundle = await this.site.stylesheets.read(name).catch(() => undefined);
    this.anyIsXslt1 ||= bundle?.saxon?.hasXslt1 ?? false;
    return bundle?.names ?? [name];
  }

  private async validate(path: string): Promise<void> {
    const name = WEB_ROOT + path;
    for (const fault of await this.site.documents.validate(name)) {
      if (fault.code === 'not-found')
        this.reporter.warning({ ...fault, cause: `Not validated: ${fault.cause}` });
      else this.reporter.problem(fault);
    }
    // If there can be no page, rendering it will say so.
    const guess = await guessedRule(this.site, path).catch(() => undefined);
    if (guess) this.reporter.note('guessed', { file: name, cause: guess });
  }

  private async render(path: string, device: DeviceClass): Promise<void> {
    const label = `/${path} ${device}`;
    try {
      const plan = await this.site.planner.plan({ path }, { device });
      if (!plan) return;
      const bodies: Uint8Array[] = [];
      let hasSample = false;
      for (let start: number | undefined = 1; start;) {
        this.interrupted.throwIfAborted();
        const page: Page = await this.site.pages.of({ ...plan, pageQuery: { start } });
        this.noteEngine(page.stylesheet, page.engine);
        const modules = await this.modulesOf(page.stylesheet ?? '');
        for (const part of [page, ...(page.laterParts ?? [])]) {
          for (const problem of problemsIn(this.site, part, path, device, modules))
            this.reporter.problem(problem);
          bodies.push(part.body);
        }
        for (const doubt of doubtsAbout(
          this.site,
          { ...page, unwritable: hasSample ? undefined : page.unwritable },
          path,
          device,
          modules,
        ))
          this.reporter.warning(doubt);
        hasSample ||= page.unwritable !== undefined;
        start = page.next;
      }
      this.reporter.result(label, this.gold?.judge(path, device, bodies) ?? { verdict: 'PASS' });
    } catch (error) {
      const unfinished = this.interrupted.aborted || faultOf(error).code === 'time-limit';
      this.reporter.result(label, { verdict: unfinished ? 'INCP' : 'ERRR' });
      throw error;
    }
  }
}
