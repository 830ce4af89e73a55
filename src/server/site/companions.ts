import type { Dependencies } from '../../sources/files/dependencies.js';
import { PAGE_ASSET } from '../../sources/files/above.js';
import { openSiteFiles } from '../../sources/files/files-of.js';
import { toOwnPath, stripPathPrefix } from '../../sources/files/mount.js';
import type { SiteFiles } from '../../sources/files/site-files.js';
import { encodePath, percentDecode, WEB_ROOT } from '../../sources/files/site-url.js';
import type { Page } from '../../render/page.js';
import { withPageLinks } from '../../render/page-links.js';
import { latin1Text, utf8SlicesOf } from '../../engine/platform.js';
import type { Prolog } from '../../engine/xml/document.js';
import type { Documents } from './documents.js';
import { fileSource } from '../../sources/source.js';
import type { Services } from './services.js';
import { listThemeFiles } from '../../config/flags.js';

const CSS_REFERENCE = /(?:url\(\s*["']?|@import\s+["'])([^"')\s]+)/g;

/** The paths to publish when one document is served: itself, the files it names and the assets its page loads. */
export async function collectCompanions(
  services: Services,
  documents: Documents,
  { path, prolog, page }: { path: string; prolog?: Prolog; page?: Page },
  dependencies: Dependencies,
): Promise<Set<string>> {
  const files = openSiteFiles(services, dependencies);
  // If the document cannot be read, its page reports the error.
  const catalog = await documents
    .load(fileSource(path), { mends: true }, dependencies)
    .catch(() => undefined);
  const images = catalog ? await services.scheduler.run('images', catalog, dependencies) : [];
  const named = [
    prolog?.systemId ?? '',
    ...(prolog?.stylesheetLinks ?? []).map(({ href = '' }) => href),
    ...images,
  ];
  const loaded: string[] = [];
  if (page)
    withPageLinks(utf8SlicesOf(page.body)(), ({ url, use }) => (use === 'resource' && loaded.push(url), url));

  const paths = new Set([
    path,
    ...listThemeFiles(services.config.current()),
    ...resolvePaths(named, path, files),
    ...resolvePaths(loaded, path, files).filter(isPageAsset),
  ]);
  for (const found of paths) {
    const css = /\.css$/i.test(found) ? files.read(WEB_ROOT + found) : undefined;
    if (!css) continue;
    const references = Array.from(latin1Text(css.bytes).matchAll(CSS_REFERENCE), ([, url = '']) => url);
    for (const other of resolvePaths(references, found, files).filter(isPageAsset)) paths.add(other);
  }
  return paths;
}

function isPageAsset(path: string): boolean {
  return PAGE_ASSET.test(path);
}

/** Resolves URLs as a browser would, and returns the paths of those that point into this site. */
function resolvePaths(references: string[], from: string, { mount }: SiteFiles): string[] {
  const base = `http://own/${encodePath(from)}`;
  return references.flatMap((reference) => {
    const written = toOwnPath(mount, reference) ?? reference;
    const url = URL.canParse(written, base) ? new URL(written, base) : undefined;
    if (url?.host !== 'own') return [];
    return [url.pathname, stripPathPrefix(mount.basePath, url.pathname) ?? []]
      .flat()
      .flatMap((one) => percentDecode(one.slice(1)) ?? []);
  });
}
