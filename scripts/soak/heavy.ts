// The inputs that cost the most, and the requests for them.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { catalogOf } from '../catalog.js';

const ROUTES = `<Route path="/files/" source="catalogs/files/"/>
  <Route path="/table/:size" source="data/table-{size}.xml" stylesheet="table.xsl" params="n"/>`;
const TABLE_XSL = `<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">
  <xsl:param name="n"/>
  <xsl:template match="/"><html><body><xsl:value-of select="." disable-output-escaping="yes"/></body></html></xsl:template>
</xsl:stylesheet>`;

export async function addHeavyFiles(site: string): Promise<void> {
  const write = (name: string, text: string): void => {
    writeFileSync(join(site, name), text);
  };
  for (const folder of ['data', 'catalogs/files']) mkdirSync(join(site, folder));
  for (let n = 0; n < 50_000; n += 1) write(`catalogs/files/${n}.txt`, '');
  for (let n = 0; n < 2000; n += 1)
    write(`catalogs/small-${n}.xml`, `<l><i id="a"><name>A ${n}</name></i><i id="b"><name>B</name></i></l>`);
  write('catalogs/export.xml', catalogOf(50_000));
  write('stylesheets/table.xsl', TABLE_XSL);
  for (const [size, rows] of Object.entries({ small: 1, large: 10_000 }))
    write(
      `data/table-${size}.xml`,
      `<t><![CDATA[<table>${'<tr><td>A cell</td><td>And another</td></tr>'.repeat(rows)}</table>]]></t>`,
    );
  const config = 'config/XSLConfig.xml';
  write(config, readFileSync(join(site, config), 'utf8').replace('<Routes>', `$&${ROUTES}`));
  await sharp({ create: { width: 7200, height: 5400, channels: 3, background: 'teal' } })
    .jpeg({ progressive: true })
    .toFile(join(site, 'catalogs/huge.jpg'));
}

type Get = (path: string, headers?: Record<string, string>) => Promise<Response>;

/** Asks for each of them once. `round` makes the pages new. */
export async function visitHeavyFiles(get: Get, round: number): Promise<void> {
  const read = async (path: string, headers?: Record<string, string>): Promise<unknown> =>
    (await get(path, headers)).arrayBuffer();
  // A stylesheet runs on the main thread once it has been quick, so each large table follows some small ones.
  for (const [query, headers] of [
    ['as=markdown&', {}],
    ['', { 'user-agent': 'Nokia7110/1.0' }],
  ] as const) {
    for (let n = 0; n < 20; n += 1) await read(`table/small?${query}n=${round}-${n}`, headers);
    await read(`table/large?${query}n=${round}`, headers);
  }
  await read('files/');
  await read('sitemap.xml');
  await Promise.all([240, 480, 960, 1440].map((pixels) => read(`huge.jpg?depth=64K&pixels=${pixels}`)));
  const leaveEarly = async (): Promise<void> =>
    (await get('export.xml?as=csv', { 'accept-encoding': 'br' })).body?.cancel();
  await Promise.all(Array.from({ length: 12 }, leaveEarly));
}
