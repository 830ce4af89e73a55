// When a single document is served, its stylesheet may be outside its folder, as in href="../xsl/page.xsl".
import { join, posix } from 'node:path';
import { readProlog } from '../../engine/xml/document.js';
import type { Files } from '../../engine/xml/input.js';
import { Dependencies } from './dependencies.js';
import type { SiteLayout } from './layout.js';
import { SiteFiles, type SiteSetup } from './site-files.js';
import { percentDecode, WEB_ROOT } from './site-url.js';

const PROLOG_BYTES = 64 * 1024;
const PARENT_STYLESHEET = /^((?:\.\.\/){1,2})([^?#]+\.xslt?)$/i;

/** The extensions of page assets: stylesheets, scripts, fonts and images. */
export const PAGE_ASSET = /\.(xslt?|css|m?js|woff2?|[ot]tf|jpe?g|png|gif|webp|avif|svg|ico)$/i;

/** Sets `above` in the layout if the document's xml-stylesheet instruction points into a parent folder. */
export function withFolderAbove(setup: SiteSetup, document: string): SiteLayout {
  const { layout } = setup;
  const bytes = new SiteFiles(setup, new Dependencies()).readStart(WEB_ROOT + document, PROLOG_BYTES);
  const prolog = bytes && readProlog({ bytes });
  for (const { href = '' } of typeof prolog === 'object' ? prolog.stylesheetLinks : []) {
    const [, climb, path = ''] = PARENT_STYLESHEET.exec(percentDecode(href.trim()) ?? '') ?? [];
    const above = { folder: join(layout.catalogs, climb ?? ''), stylesheet: WEB_ROOT + path };
    if (climb && filesAbove(setup, above.folder, new Dependencies()).locate(above.stylesheet))
      return { ...layout, above };
  }
  return layout;
}

function filesAbove(setup: SiteSetup, folder: string, dependencies: Dependencies): SiteFiles {
  const layout = { ...setup.layout, catalogs: folder, isPlain: true, onlyDocument: undefined };
  return new SiteFiles({ ...setup, layout }, dependencies);
}

/** Looks in the parent folder for a missing file, but only for page assets and the stylesheet's own XML and DTDs. */
export class FilesWithAbove extends SiteFiles {
  override locate(name: string): string | undefined {
    const { above } = this.layout;
    const own = super.locate(name);
    if (own !== undefined || !above) return own;
    const isStylesheets =
      name.startsWith(`${posix.dirname(above.stylesheet)}/`) && /\.(xml|dtd|ent)$/i.test(name);
    return isStylesheets || PAGE_ASSET.test(name)
      ? filesAbove(this.setup, above.folder, this.dependencies).locate(name)
      : undefined;
  }

  override forDocument(): Files {
    return new SiteFiles(this.setup, this.dependencies);
  }
}
