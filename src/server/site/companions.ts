import type { Dependencies } from '../../sources/files/dependencies.js';
import { OF_THE_LOOK } from '../../sources/files/above.js';
import { filesOf } from '../../sources/files/files-of.js';
import { ownPathOf, under } from '../../sources/files/mount.js';
import type { SiteFiles } from '../../sources/files/site-files.js';
import { hrefOf, unescaped, WEB_ROOT } from '../../sources/files/site-url.js';
import type { Page } from '../../render/page.js';
import { withPageLinks } from '../../render/page-links.js';
import { latin1Text, utf8SlicesOf } from '../../engine/platform.js';
import type { Prolog } from '../../engine/xml/document.js';
import type { Documents } from './documents.js';
import { fileSource } from '../../sources/source.js';
import type { Services } from './services.js';
import { filesOfLook } from '../../config/flags.js';

const CSS_REFERENCE = /(?:url\(\s*["']?|@import\s+["'])([^"')\s]+)/g;

/** The paths that are published with a single document: its own, what it names, and what its page loads. */
export async function companionsOf(
  services: Services,
  documents: Documents,
  { path, prolog, page }: { path: string; prolog?: Prolog; page?: Page },
  dependencies: Dependencies,
): Promise<Set<string>> {
  const files = filesOf(services, dependencies);
  // If it cannot be read, its page will say so.
  const catalog = await documents.of(fileSource(path), { mends: true }, dependencies).catch(() => undefined);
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
    ...filesOfLook(services.config.current()),
    ...pathsOf(named, path, files),
    ...pathsOf(loaded, path, files).filter(isOfTheLook),
  ]);
  for (const found of paths) {
    const css = /\.css$/i.test(found) ? files.read(WEB_ROOT + found) : undefined;
    if (!css) continue;
    const references = Array.from(latin1Text(css.bytes).matchAll(CSS_REFERENCE), ([, url = '']) => url);
    for (const other of pathsOf(references, found, files).filter(isOfTheLook)) paths.add(other);
  }
  return paths;
}

function isOfTheLook(path: string): boolean {
  return OF_THE_LOOK.test(path);
}

/** What a browser would ask this site for. */
function pathsOf(references: string[], from: string, { mount }: SiteFiles): string[] {
  const base = `http://own/${hrefOf(from)}`;
  return references.flatMap((reference) => {
    const written = ownPathOf(mount, reference) ?? reference;
    const url = URL.canParse(written, base) ? new URL(written, base) : undefined;
    if (url?.host !== 'own') return [];
    return [url.pathname, under(mount.basePath, url.pathname) ?? []]
      .flat()
      .flatMap((one) => unescaped(one.slice(1)) ?? []);
  });
}
