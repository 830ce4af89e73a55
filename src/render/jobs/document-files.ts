// Limits the files that a document may include. Documents are untrusted, so they may read less than stylesheets.
import { restricted, type Files } from '../../engine/xml/input.js';
import { parseVariableName } from '../../config/element.js';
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
  const isRemote = isUrl(name) || parseVariableName(name) !== undefined;
  const mayRead: Parameters<typeof restricted>[1] = (other, use) => {
    const isDtd = use === 'dtd' && DTD_FILE.test(other);
    if (isRemote || isAtOrigin(name)) return isDtd || (isAtOrigin(name) && isAtOrigin(other));
    // Other folders are limited by file extension, because the scripts in stylesheets/ may contain secret keys.
    const isContent = other.startsWith(WEB_ROOT) || other.startsWith(DATA) || name.startsWith('stylesheets/');
    return isContent || isDtd || (use === undefined && /\.(xml|ent|txt|x?html?)$/i.test(other));
  };
  return withholdText(restricted(own, mayRead), files, policy);
}

/** Wraps `inner` so that a file that visitors may not download cannot be read as text either. */
export function withholdText(inner: Files, files: SiteFiles, policy: Policy): Files {
  return {
    ...restricted(inner, () => true),
    read(name, use) {
      const download = inner.read(name, use);
      if (!download || !use) return download;
      // A parameter entity could expose a whole document as CDATA, so refuse a "DTD" that has a root element.
      const isRefused =
        use === 'dtd' ? sniffProlog(download)?.rootName : whyWithheld({ name, download, policy }, files);
      return isRefused ? undefined : download;
    },
  };
}
