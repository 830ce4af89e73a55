// Trifold against nginx's XSLT module and bare Fastify, in one run. See docs/measurements.md.
// Arguments name the parts to run; with none, all do.
import { scratch } from '../servers.js';
import { COLLECTION_PARTS } from './collections.js';
import { ENGINE_PARTS } from './engine.js';
import { FORMAT_PARTS } from './formats.js';
import { LIBRARY_PARTS } from './library.js';
import { PACKAGE_PARTS } from './package.js';
import { LIST_PARTS } from './lists.js';
import { SERVER_PARTS } from './server.js';
import { startNginx, writeSite } from './site.js';
import { SOURCE_PARTS } from './sources.js';

const PARTS = {
  ...SERVER_PARTS,
  ...ENGINE_PARTS,
  ...LIST_PARTS,
  ...COLLECTION_PARTS,
  ...FORMAT_PARTS,
  ...SOURCE_PARTS,
  ...LIBRARY_PARTS,
  ...PACKAGE_PARTS,
};

// Node would read these at each start, which adds the same to both sides of a ratio and so flatters it.
delete process.env.NODE_EXTRA_CA_CERTS;

const site = writeSite();
const bench = { site, cache: scratch(), nginx: await startNginx(site) };
const wanted = process.argv.slice(2);
console.log('| Work | Trifold | Against | | Ratio | Target |\n|---|--:|---|--:|--:|---|');
for (const name of wanted.length ? wanted : Object.keys(PARTS)) {
  const part = PARTS[name];
  if (!part) throw new Error(`The parts are: ${Object.keys(PARTS).join(', ')}`);
  await part(bench);
}
await bench.nginx.stop();
