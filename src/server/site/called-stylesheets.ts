import { LRUCache } from 'lru-cache';
import { faultOf, TrifoldError, type Fault } from '../../engine/errors.js';
import type { Dependencies } from '../../sources/files/dependencies.js';
import { openSiteFiles } from '../../sources/files/files-of.js';
import { toDownload } from '../../sources/origin/copy.js';
import type { Stylesheet } from '../../stylesheets/load/stylesheet.js';
import { missingStylesheetError } from '../../stylesheets/load/trust.js';
import { MOST_CALLED, type CalledStylesheet } from '../../stylesheets/saxon/traits.js';
import type { Services } from './services.js';
import type { Stylesheets } from './stylesheets.js';

/**
 * Loads the stylesheets that other stylesheets call with fn:transform. They are only known at run time, so the first
 * render aborts at each new one, loads it and restarts. Later renders get them in advance.
 */
export class CalledStylesheets {
  /** The stylesheets that were called recently, by the name of their caller. */
  private readonly recentCalls = new LRUCache<string, LRUCache<string, CalledStylesheet>>({ max: 100 });

  constructor(
    private readonly services: Services,
    private readonly stylesheets: Stylesheets,
  ) {}

  async run<T>(
    chain: Stylesheet[],
    dependencies: Dependencies,
    work: (chain: Stylesheet[]) => Promise<T>,
  ): Promise<T> {
    if (chain.every(({ engine }) => engine === 'own')) return work(chain);
    const called: Record<string, Stylesheet> = {};
    const unloadable: Record<string, Fault> = {};
    const supply = async (wanted: CalledStylesheet, caller: string): Promise<void> => {
      try {
        called[wanted.key] = await this.load(wanted, dependencies, caller);
      } catch (error) {
        // A bad stylesheet is an error only for a page that calls it outside an xsl:try.
        if (faultOf(error).code !== 'bad-stylesheet') throw error;
        unloadable[wanted.key] = faultOf(error);
      }
    };
    for (const { name } of chain)
      for (const wanted of [...(this.recentCalls.get(name)?.values() ?? [])])
        await supply(wanted, name).catch(() => undefined);
    for (let restarts = 0; ; restarts += 1) {
      try {
        return await work(chain.map((stylesheet) => ({ ...stylesheet, called: { ...called }, unloadable })));
      } catch (error) {
        const { needs, file = '' } = faultOf(error);
        if (!needs) throw error;
        // A stylesheet whose text differs on every run, such as by the clock, would be asked for without end.
        const cause = `One page may run at most ${MOST_CALLED} different stylesheets with fn:transform`;
        if (restarts === MOST_CALLED) throw new TrifoldError({ code: 'limit-exceeded', file, cause });
        const wanted = needs as CalledStylesheet;
        await supply(wanted, file);
        const known = this.recentCalls.get(file) ?? new LRUCache({ max: MOST_CALLED });
        this.recentCalls.set(file, known.set(wanted.key, wanted));
      }
    }
  }

  private async load(
    wanted: CalledStylesheet,
    dependencies: Dependencies,
    caller: string,
  ): Promise<Stylesheet> {
    const { text, staticParameters } = wanted;
    const files = openSiteFiles(this.services, dependencies);
    const name = text === undefined ? files.findRunnableStylesheet(wanted.name) : wanted.name;
    if (name === undefined) throw missingStylesheetError(wanted.name, files, { file: caller });
    const embedded = text === undefined ? undefined : { content: toDownload(Buffer.from(text), 'UTF-8') };
    const { extensions } = this.services.config.current();
    const request = { name, embedded, extensions, call: { staticParameters } };
    const [stylesheet] = await this.stylesheets.load([request], dependencies);
    return stylesheet as Stylesheet;
  }
}
