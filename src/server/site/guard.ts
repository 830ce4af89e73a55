import { TrifoldError } from '../../engine/errors.js';
import { MEGABYTE } from '../../engine/units.js';
import type { Prolog } from '../../engine/xml/document.js';
import { planInspection, PROLOG_BYTES, sniffProlog, type Policy } from '../../render/jobs/withholding.js';
import type { RouteMatch } from '../../config/route-match.js';
import { Dependencies, stampOf } from '../../sources/files/dependencies.js';
import type { DocumentBytes } from '../../sources/files/document-bytes.js';
import { filesOf } from '../../sources/files/files-of.js';
import { beingRewritten } from '../../sources/files/site-files.js';
import { hrefOf, WEB_ROOT } from '../../sources/files/site-url.js';
import { DerivedCache } from './cache.js';
import { readRestriction } from './route-restriction.js';
import type { Router } from './router.js';
import type { Services } from './services.js';
import { missingFile, type WebRoot } from './web-root.js';

export interface FileVerdict {
  realPath: string;
  /** Given if the file must not be sent. */
  why?: string;
  /** Set for XML: the version that was judged. The verdict holds for no other. */
  stamp?: string;
}

/** Says whether a document's own bytes may leave the server. */
export class Guard {
  private readonly files = new DerivedCache<FileVerdict>({ maxBytes: 8 * MEGABYTE });
  private readonly downloads = new DerivedCache<string | undefined>({ maxBytes: 4 * MEGABYTE });

  constructor(
    private readonly services: Services,
    private readonly webRoot: WebRoot,
    private readonly router: Router,
    private readonly hasView: boolean,
  ) {}

  /** Judges a file of the web root as it is at this moment. */
  async judgeFile(path: string): Promise<FileVerdict> {
    const name = WEB_ROOT + path;
    const realPath = filesOf(this.services).locate(name);
    if (realPath === undefined) throw missingFile(path);
    const stamp = stampOf(realPath);
    const judge = async (dependencies: Dependencies): Promise<FileVerdict> => {
      const bytes = filesOf(this.services, dependencies).readStart(name, PROLOG_BYTES) ?? new Uint8Array();
      const prolog = sniffProlog({ bytes });
      const why = await this.judge(path, prolog, dependencies);
      if (stampOf(realPath) !== stamp) throw beingRewritten(name);
      return { realPath, why, stamp: prolog && stamp };
    };
    const key = JSON.stringify([this.services.config.current().version, path, stamp]);
    return this.files.get(key, judge);
  }

  /** Throws a 403 if a document from an origin or an application must not be sent. */
  async assertSendable(path: string, download: DocumentBytes, isOnlyForHide = false): Promise<void> {
    const why = await this.downloads.get(
      JSON.stringify([this.services.config.current().version, path, download.hash, isOnlyForHide]),
      (dependencies) => this.judge(path, sniffProlog(download), dependencies, download, isOnlyForHide),
    );
    if (why) throw withheld(WEB_ROOT + path, why);
  }

  /** Whether a document that starts so must be read whole before it is sent. */
  async mustInspect(path: string, prolog: Prolog | undefined, isOnlyForHide = false): Promise<boolean> {
    const policy = await this.policy(path, isOnlyForHide);
    return (
      this.isRestricted(path, prolog) ||
      planInspection(WEB_ROOT + path, prolog, policy, filesOf(this.services)) !== undefined
    );
  }

  private async judge(
    path: string,
    prolog: Prolog | undefined,
    dependencies: Dependencies,
    download?: DocumentBytes,
    isOnlyForHide = false,
  ): Promise<string | undefined> {
    if (this.isRestricted(path, prolog)) return "its route's query picks only some of its records";
    const { scheduler } = this.services;
    const [name, policy] = [WEB_ROOT + path, await this.policy(path, isOnlyForHide, dependencies)];
    const inspection = planInspection(name, prolog, policy, filesOf(this.services, dependencies));
    if (typeof inspection !== 'object') return inspection;
    return scheduler.queue.admit(path, () =>
      scheduler.run('inspect', { name, download, policy }, dependencies),
    );
  }

  private isRestricted(path: string, prolog: Prolog | undefined): boolean {
    const match = prolog && this.routeAt(path);
    return readRestriction(match, match?.route.rule.params) !== undefined;
  }

  private routeAt(path: string): RouteMatch | undefined {
    return this.router.match(
      `/${this.services.mount.upstream ? path.replace(/\?.*/s, '') : hrefOf(path)}`,
      'PC',
    );
  }

  private async policy(path: string, isOnlyForHide: boolean, dependencies?: Dependencies): Promise<Policy> {
    const { layout, mount, config } = this.services;
    const { hidings, rules, vocabularies, show = [] } = config.current();
    const isFolder = layout.isPlain && !layout.onlyDocument && !mount.upstream;
    // Adding or removing an index file changes the folder's stamp.
    if (isFolder) dependencies?.note(layout.catalogs);
    // A folder with a home page of its own is a moved site, whose files stay as public as they were.
    const isMovedSite =
      isFolder && Boolean((await this.webRoot.find('')) || (await this.webRoot.findIndexDeck('')));
    const { for: audience, stylesheet, show: ofRoute = [] } = this.routeAt(path)?.route.rule ?? {};
    const keepsXmlPublic = audience === 'none' || (audience === 'browsers' && Boolean(stylesheet));
    if (isOnlyForHide || isMovedSite || keepsXmlPublic || !this.hasView) return { hidings };
    return { hidings, privacy: { rules, vocabularies, show: [...show, ...ofRoute] } };
  }
}

export function withheld(file: string, why: string): TrifoldError {
  return new TrifoldError({ code: 'forbidden', file, cause: `It is not sent as it is: ${why}` });
}
