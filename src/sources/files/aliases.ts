// Symbolic links give one file several names. A rule that applies to one name must apply to all of them.
import { join, sep } from 'node:path';
import { Dependencies, isRecent } from './dependencies.js';
import { readFolder } from './layout.js';
import { tryRealPath, type SiteFiles } from './site-files.js';

interface Links {
  /** Each link's name and real path. The first entry is the top-level folder itself. */
  targets: [name: string, realPath: string][];
  dependencies: Dependencies;
  checkedAt: number;
}

/** By the real path of the top-level folder. */
const known = new Map<string, Links>();

/** Returns the given name, the file's real name, and its names through any link in the same top-level folder. */
export function listAliases(files: SiteFiles, name: string): string[] {
  const [area = ''] = name.split('/');
  const [root, real] = [files.resolveRealPath(area), files.resolveRealPath(name)];
  if (root === undefined || real === undefined) return [name];
  const links = currentLinks(area, root);
  files.dependencies.add(links.dependencies);
  const aliases = links.targets.flatMap(([link, target]) =>
    `${real}${sep}`.startsWith(target + sep) ? link + real.slice(target.length).replaceAll(sep, '/') : [],
  );
  return [...new Set([name, ...aliases])];
}

function currentLinks(area: string, root: string): Links {
  let links = known.get(root);
  if (links && isRecent(links.checkedAt)) return links;
  if (!links || links.dependencies.filesChanged()) {
    const dependencies = new Dependencies();
    links = { targets: [[area, root], ...findLinks(area, root, dependencies)], dependencies, checkedAt: 0 };
    known.set(root, links);
  }
  links.checkedAt = performance.now();
  return links;
}

function findLinks(name: string, folder: string, dependencies: Dependencies): Links['targets'] {
  dependencies.note(folder);
  return readFolder(folder).flatMap((entry): Links['targets'] => {
    const [child, path] = [`${name}/${entry.name}`, join(folder, entry.name)];
    if (entry.name.startsWith('.')) return [];
    if (entry.isDirectory()) return findLinks(child, path, dependencies);
    const target = entry.isSymbolicLink() ? tryRealPath(path) : undefined;
    return target === undefined ? [] : [[child, target]];
  });
}
