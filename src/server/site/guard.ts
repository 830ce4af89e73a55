import { notFound, TrifoldError } from '../../engine/errors.js';
import { MEGABYTE } from '../../engine/units.js';
import type { Prolog } from '../../engine/xml/document.js';
import { planInspection, PROLOG_BYTES, sniffProlog, type Policy } from '../../render/jobs/withholding.js';
import type { Source } from '../../sources/source.js';
import { Dependencies, readStamp } from '../../sources/files/dependencies.js';
import type { DocumentBytes } from '../../sources/files/document-bytes.js';
import { openSiteFiles } from '../../sources/files/files-of.js';
import { beingRewritten, type SiteFiles } from '../../sources/files/site-files.js';
import { DATA } from '../../sources/files/site-url.js';
import { DerivedCache } from './cache.js';
import type { Services } from './services.js';
import type { WebRoot } from './web-root.js';

export interface FileVerdict {
  realPath: string;
  /** Set if the file must not be sent: the reason. */
  why?: string;
  /** For XML, the stamp of the version that was inspected. The verdict is not valid for any other version. */
  stamp?: string;
}

type Named = Pick<Source, 'name' | 'route'>;

/** Inspects XML that `decide` allows to be sent unchanged, and blocks it if it has a hidden or private field. */
export class Guard {
  private readonly verdicts = new DerivedCache<FileVerdict>({ maxBytes: 8 * MEGABYTE });
  private readonly downloads = new DerivedCache<string | undefined>({ maxBytes: 4 * MEGABYTE });

  constructor(
    private readonly services: Services,
    private readonly webRoot: WebRoot,
    private readonly hasView: boolean,
  ) {}

  /** Decides whether the current version of a local file may be sent unchanged. */
  async judgeFile(source: Named): Promise<FileVerdict> {
    const { name } = source;
    const realPath = this.openFiles(name).locate(name);
    if (realPath === undefined) throw notFound('The file is missing, hidden or outside the site', name);
    const stamp = readStamp(realPath);
    return this.verdicts.get(this.makeKey(source, stamp), async (dependencies) => {
      const bytes = this.openFiles(name, dependencies).readStart(name, PROLOG_BYTES) ?? new Uint8Array();
      const prolog = sniffProlog({ bytes });
      const why = await this.judge(source, prolog, dependencies);
      if (readStamp(realPath) !== stamp) throw beingRewritten(name);
      return { realPath, why, stamp: prolog && stamp };
    });
  }

  /** Throws a 403 if a document from an origin or an application must not be sent. */
  async assertSendable(source: Named, download: DocumentBytes, isOnlyForHide = false): Promise<void> {
    const why = await this.downloads.get(this.makeKey(source, download.hash, isOnlyForHide), (dependencies) =>
      this.judge(source, sniffProlog(download), dependencies, download, isOnlyForHide),
    );
    if (why) throw createWithheldError(source.name, why);
  }

  /** Whether a document with this prolog must be read whole before it is sent. */
  async mustInspect(source: Named, prolog: Prolog | undefined, isOnlyForHide = false): Promise<boolean> {
    const policy = await this.buildPolicy(source, isOnlyForHide);
    return planInspection(source.name, prolog, policy, this.openFiles(source.name)) !== undefined;
  }

  /** A plain folder with its own home page is an existing site that was moved here, so its files stay public. */
  async isMovedSite(): Promise<boolean> {
    return (
      this.isPlainFolder() && Boolean((await this.webRoot.find('')) || (await this.webRoot.findIndexDeck('')))
    );
  }

  private isPlainFolder(): boolean {
    const { layout, mount } = this.services;
    return layout.isPlain === true && !layout.onlyDocument && !mount.upstream;
  }

  private async judge(
    source: Named,
    prolog: Prolog | undefined,
    dependencies: Dependencies,
    download?: DocumentBytes,
    isOnlyForHide = false,
  ): Promise<string | undefined> {
    const { scheduler } = this.services;
    const { name } = source;
    const policy = await this.buildPolicy(source, isOnlyForHide, dependencies);
    const inspection = planInspection(name, prolog, policy, this.openFiles(name, dependencies));
    if (typeof inspection !== 'object') return inspection;
    return scheduler.queue.admit(name, () =>
      scheduler.run('inspect', { name, download, policy }, dependencies),
    );
  }

  private openFiles(name: string, dependencies?: Dependencies): SiteFiles {
    return openSiteFiles({ ...this.services, opensData: name.startsWith(DATA) }, dependencies);
  }

  private makeKey({ name, route }: Named, ...more: unknown[]): string {
    return JSON.stringify([this.services.config.current().version, name, route?.route.position, more]);
  }

  private async buildPolicy(
    { route }: Named,
    isOnlyForHide: boolean,
    dependencies?: Dependencies,
  ): Promise<Policy> {
    const { layout, config } = this.services;
    const { hidings, rules, vocabularies, show = [] } = config.current();
    // Adding or removing an index file changes the folder's stamp.
    if (this.isPlainFolder()) dependencies?.note(layout.catalogs);
    const isMovedSite = await this.isMovedSite();
    const { for: audience, stylesheet, show: ofRoute = [] } = route?.route.rule ?? {};
    const keepsXmlPublic = audience === 'none' || (audience === 'browsers' && Boolean(stylesheet));
    if (isOnlyForHide || isMovedSite || keepsXmlPublic || !this.hasView) return { hidings };
    return { hidings, privacy: { rules, vocabularies, show: [...show, ...ofRoute] } };
  }
}

export function createWithheldError(file: string, why: string): TrifoldError {
  return new TrifoldError({ code: 'forbidden', file, cause: `It is not sent as it is: ${why}` });
}
