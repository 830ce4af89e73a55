// The files that a document may pull in. Documents are not trusted, so that is less than a stylesheet may read.
import { restricted, type Files } from '../../engine/xml/input.js';
import { variableIn } from '../../config/element.js';
import { isUrl } from '../../config/route-patterns.js';
import { LooseFiles } from '../../sources/files/loose-files.js';
import type { SiteFiles } from '../../sources/files/site-files.js';
import { DATA, WEB_ROOT } from '../../sources/files/site-url.js';
import { sniffProlog, whyWithheld, type Policy } from './withholding.js';

const DTD_FILE = /\.(dtd|ent|mod)$/i;

/** A remote document may read only DTDs, and one from an origin also that origin's other files. */
export function confineDocument(name: string, files: SiteFiles, policy: Policy = {}): Files {
  const own = files.forDocument(name);
  if (files instanceof LooseFiles) return own;
  const isAtOrigin = (other: string): boolean =>
    files.mount.upstream !== undefined && other.startsWith(WEB_ROOT);
  const isRemote = isUrl(name) || variableIn(name) !== undefined;
  const mayRead: Parameters<typeof restricted>[1] = (other, use) => {
    const isDtd = use === 'dtd' && DTD_FILE.test(other);
    if (isRemote || isAtOrigin(name)) return isDtd || (isAtOrigin(name) && isAtOrigin(other));
    // Beside the stylesheets are scripts, which may hold keys.
    const isContent = other.startsWith(WEB_ROOT) || other.startsWith(DATA) || name.startsWith('stylesheets/');
    return isContent || isDtd || (use === undefined && /\.(xml|ent|txt|x?html?)$/i.test(other));
  };
  return withholdText(restricted(own, mayRead), files, policy);
}

/** The same files, but one whose bytes a visitor may not download cannot be read as text either. */
export function withholdText(inner: Files, files: SiteFiles, policy: Policy): Files {
  return {
    ...restricted(inner, () => true),
    read(name, use) {
      const download = inner.read(name, use);
      if (!download || !use) return download;
      // A parameter entity can wrap a whole document in CDATA, and no real DTD has a root element.
      const isRefused =
        use === 'dtd' ? sniffProlog(download)?.rootName : whyWithheld({ name, download, policy }, files);
      return isRefused ? undefined : download;
    },
  };
}
