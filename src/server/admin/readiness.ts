import { TrifoldError } from '../../engine/errors.js';
import type { Log } from '../../common/log.js';
import type { Site } from '../site/site.js';

/** Compiles every configured stylesheet in advance, so that no visitor waits for it, and reports when that is done. */
export class Readiness {
  private ready = false;
  private attempt?: Promise<void>;
  private readonly reported = new WeakSet<TrifoldError>();

  constructor(
    private readonly site: Site,
    private readonly log: Log,
  ) {}

  /** Once ready, the server stays ready: one bad edit must not take every replica out of service. */
  check(): boolean {
    if (!this.ready) this.attempt ??= this.compile().finally(() => (this.attempt = undefined));
    return this.ready;
  }

  private async compile(): Promise<void> {
    const failures: unknown[] = [];
    for (const name of this.site.stylesheets.listConfigured())
      await this.site.stylesheets.compile(name).catch((error: unknown) => failures.push(error));
    this.ready = !failures.length;
    for (const error of failures) {
      if (!(error instanceof TrifoldError) || this.reported.has(error)) continue;
      this.reported.add(error);
      this.log.error(error.fault, error.message);
    }
  }
}
