// With symbolic links, one file has several names. What is said of one name must hold for them all.
import { readdirSync, type Dirent } from 'node:fs';
import { join, sep } from 'node:path';
import { Dependencies, isRecent } from './dependencies.js';
import { realPathOf, type SiteFiles } from './site-files.js';

interface Links {
  /** The real path that each name leads to. The folder itself comes first. */
  targets: [name: string, realPath: string][];
  dependencies: Dependencies;
  checkedAt: number;
}

/** By the folder's real path. */
const known = new Map<string, Links>();

/** A file's name, its real name, and its names through any link in the same part of the site. */
export function listAliases(files: SiteFiles, name: string): string[] {
  const [area = ''] = name.split('/');
  const [root, real] = [files.place(area), files.place(name)];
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
    const target = entry.isSymbolicLink() ? realPathOf(path) : undefined;
    return target === undefined ? [] : [[child, target]];
  });
}

/** A folder that cannot be listed counts as empty. */
function readFolder(path: string): Dirent[] {
  try {
    return readdirSync(path, { withFileTypes: true });
  } catch {
    return [];
  }
}
