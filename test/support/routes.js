import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { config } from './fixtures.js';
import { demoWith } from './site.js';

/** The demo's DVDs, and with routes, each of which is on a line of its own from line 2. */
export function routedSite(routes, files = {}, rules) {
  const [[name, text]] = Object.entries(config(rules));
  const written = `<Routes>\n${[routes].flat().join('\n')}\n</Routes></Styles>`;
  const folder = demoWith({ [name]: text.replace(/\n/g, ' ').replace('</Styles>', () => written), ...files });
  for (const other of ['booklist', 'cdlist', 'figures']) rmSync(join(folder, `catalogs/${other}.xml`));
  return folder;
}
