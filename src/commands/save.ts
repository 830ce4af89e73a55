import { appendFileSync, copyFileSync, existsSync, mkdirSync } from 'node:fs';
import { dirname, resolve, sep } from 'node:path';
import { replaceFile } from '../sources/files/replace.js';
import type { Site } from '../server/site/site.js';
import type { Byproducts } from '../render/jobs/chain.js';

const MAX_PIPE_DEPTH = 10;

/** Collects a transform's secondary output files, and runs its pipeDocument requests to collect theirs. */
export async function collectSecondaryFiles(
  site: Site,
  { files, pipes }: Byproducts,
  depth = 0,
): Promise<Byproducts['files']> {
  const all = [...files];
  for (const { source, stages, href } of pipes) {
    if (depth === MAX_PIPE_DEPTH)
      throw new Error(
        `pipeDocument is nested more than ${MAX_PIPE_DEPTH} deep, at ${href}; nothing was written`,
      );
    const piped = await site.renderer.renderFiles(
      source,
      stages.map(({ stylesheet }) => stylesheet),
      { ownParameters: stages.map(({ parameters }) => parameters), writesFiles: true },
    );
    all.push({ href, ...piped.page }, ...(await collectSecondaryFiles(site, piped, depth + 1)));
  }
  return all;
}

/** Writes secondary output files. A file name may come from the document, so none may lead outside the folder. */
export function saveUnder(folder: string, files: Byproducts['files']): void {
  const inside = resolve(folder).replace(/[/\\]?$/, sep);
  const placed = files.map((file) => ({ ...file, path: resolve(folder, file.href) }));
  const stray = placed.find(({ path }) => !path.startsWith(inside));
  if (stray)
    throw new Error(`The stylesheet writes ${stray.href}, which is outside ${folder}; nothing was written`);
  for (const { path, body, append } of placed) {
    mkdirSync(dirname(path), { recursive: true });
    replaceFile(path, (draft) => {
      if (append && existsSync(path)) copyFileSync(path, draft);
      appendFileSync(draft, body);
    });
  }
}
