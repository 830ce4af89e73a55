// The checks that run before a site serves, builds or checks its first page.
import type * as Diff from 'diff';
import { onDemand } from '../../engine/on-demand.js';
import { findHiddenFields, listFieldNames } from '../../catalog/hiding.js';
import { nameOfField } from '../../catalog/fields.js';
import { TrifoldError } from '../../engine/errors.js';
import { listHiddenFields } from '../../config/hidings.js';
import { Dependencies } from '../../sources/files/dependencies.js';
import { WEB_ROOT } from '../../sources/files/site-url.js';
import type { Documents } from './documents.js';
import { fileSource } from '../../sources/source.js';
import type { Services } from './services.js';
import type { WebRoot } from './web-root.js';

const diff = onDemand('diff') as () => typeof Diff;

/** When one file is served, throws if it lacks a field in `hide`, since a typo would publish that field. */
export async function refuseUnmatchedHide({ layout, config }: Services, documents: Documents): Promise<void> {
  const { hidings } = config.current();
  if (!layout.onlyDocument || !hidings) return;
  const source = fileSource(layout.onlyDocument);
  // An unreadable file leaks nothing, and its page reports the error.
  const catalog = await documents
    .load(source, { mends: true, xinclude: () => true })
    .catch(() => documents.load(source, { mends: true }))
    .catch(() => undefined);
  const whole = catalog?.cutFrom?.whole ?? catalog?.tree;
  const [field] = whole ? findHiddenFields(whole, listHiddenFields(hidings)).unmatched : [];
  if (!whole || field === undefined) return;
  const nearest = findNearest(nameOfField(field), listFieldNames(whole));
  throw new TrifoldError({
    code: 'bad-config',
    file: layout.onlyDocument,
    cause: `The field "${field}" in hide is not in this file.${nearest ? ` Did you mean ${nearest}?` : ''}`,
  });
}

function findNearest(wanted: string, names: string[]): string | undefined {
  const distance = (name: string): number => {
    const edits = diff()
      .diffChars(wanted, name, { ignoreCase: true })
      .filter((one) => one.added || one.removed);
    return edits.reduce((sum, { count }) => sum + count, 0) / (wanted.length + name.length);
  };
  return names.map((name) => ({ name, score: distance(name) })).sort((a, b) => a.score - b.score)[0]?.name;
}

/** Whether the site's own scripts or pages use XSLTProcessor. */
export async function needsPolyfill({ layout, scheduler }: Services, webRoot: WebRoot): Promise<boolean> {
  // When serving a single file, scan only the files that are served with it, not its whole folder.
  const names = layout.onlyDocument ? (await webRoot.entries()).map(({ name }) => name) : undefined;
  return scheduler.run('usesXsltProcessor', { name: WEB_ROOT, names }, new Dependencies());
}
