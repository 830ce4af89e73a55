import { readdirSync, statSync } from 'node:fs';
import { escapeXml } from '../../engine/xml/text.js';
import type { SiteFiles } from './site-files.js';

/** Lists a folder like nginx's "autoindex_format xml". `name` ends in "/". Returns undefined if there is no folder. */
export function writeFolderDocument(files: SiteFiles, name: string): Uint8Array | undefined {
  const folder = files.locateFolder(name);
  if (folder === undefined) return undefined;
  const entries = readdirSync(folder).flatMap((entry) => {
    const real = files.resolveRealPath(name + entry);
    if (real !== undefined && files.whyHeld(name + entry, real)) return [];
    const stats = real === undefined ? undefined : statSync(real, { throwIfNoEntry: false });
    return stats?.isFile() || stats?.isDirectory() ? { entry, bytes: Buffer.from(entry), stats } : [];
  });
  entries.sort((a, b) => Number(a.stats.isFile()) - Number(b.stats.isFile()) || a.bytes.compare(b.bytes));
  const lines = entries.map(({ entry, stats }) => {
    const [kind, size] = stats.isFile() ? ['file', ` size="${stats.size}"`] : ['directory', ''];
    const time = new Date(Math.floor(stats.mtimeMs)).toISOString().replace(/\.\d+/, '');
    return `<${kind} mtime="${time}"${size}>${escapeXml(entry)}</${kind}>\n`;
  });
  return new TextEncoder().encode(`<?xml version="1.0"?>\n<list>\n${lines.join('')}</list>\n`);
}
