import type { FileContent, FileSelection } from '../../engine/xml/input.js';
import type { Dependencies } from './dependencies.js';
import { isAtOrigin, stripPathPrefix } from './mount.js';
import { SiteFiles, type SiteSetup } from './site-files.js';
import { toEscapedName, percentDecode, WEB_ROOT } from './site-url.js';

/** Fetches a path and query under the origin's web root. */
export type ReadOrigin = (target: string) => FileContent | undefined;

/**
 * The files of a site whose web root is at an origin. Names there keep their percent-escapes and query, as in
 * "catalogs/my%20list.php?page=2", because only the origin knows what they mean.
 */
export class OriginFiles extends SiteFiles {
  constructor(
    setup: SiteSetup,
    dependencies: Dependencies,
    private readonly readOrigin: ReadOrigin = () => undefined,
  ) {
    super(setup, dependencies);
  }

  override urlOf(name: string): string {
    return name.startsWith(WEB_ROOT) ? `file:///site/${name}` : super.urlOf(name);
  }

  override nameOf(text: string): string | undefined {
    const inData = this.nameInData(text);
    if (inData || !URL.canParse(text)) return inData;
    const url = new URL(this.asLocal(text));
    const name = isAtOrigin(this.mount, url) ? WEB_ROOT + url.pathname.slice(1) : toEscapedName(url);
    return name?.startsWith(WEB_ROOT) ? name + url.search : super.nameOf(text);
  }

  override findRunnableStylesheet(name: string): string | undefined {
    if (!name.startsWith(WEB_ROOT)) return name;
    const copy = this.findLocalCopy(percentDecode(name.replace(/\?.*/s, '')) ?? name);
    return copy ?? (this.mount.upstream?.trustStylesheets ? name : undefined);
  }

  /** HTTP has no way to list an origin's folder. */
  override list(folder: string, selection: FileSelection): string[] | undefined {
    return folder.startsWith(WEB_ROOT) ? undefined : super.list(folder, selection);
  }

  protected override readExactly(name: string): FileContent | undefined {
    const target = stripPathPrefix('catalogs', name);
    return target === undefined ? super.readExactly(name) : this.readOrigin(target);
  }
}
