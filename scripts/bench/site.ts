import { chmodSync, cpSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { catalogOf, compactCatalog } from '../catalog.js';
import { scratch, start, type Server } from '../servers.js';
import { documentFor, WORKLOADS } from './workloads.js';

const RULES = `<Stylesheets>
  ${WORKLOADS.map((name) => `<Stylesheet public="${name}">workloads/${name}.xsl</Stylesheet>`).join('')}
  <Stylesheet root="unique">table.xsl</Stylesheet>
  <Stylesheet root="compact">compact.xsl</Stylesheet>
  <Stylesheet public="whole">table.xsl</Stylesheet>
  <Stylesheet dtd="dvdcatalog.dtd" item="dvd" key="ISBN" sort="title price" filter="studio">paged.xsl</Stylesheet>
  <Stylesheet root="from-sql">rows.xsl</Stylesheet>
  <Stylesheet root="from-xml">rows.xsl</Stylesheet>
  <Stylesheet root="*"/>
</Stylesheets>`;

/** One folder that is both a Trifold site and nginx's prefix. */
export function writeSite(): string {
  const site = scratch();
  // nginx's workers run as another user.
  chmodSync(site, 0o755);
  for (const folder of ['config', 'catalogs']) mkdirSync(join(site, folder));
  cpSync('scripts/bench/stylesheets', join(site, 'stylesheets'), { recursive: true });
  cpSync('catalogs/dvdcatalog.dtd', join(site, 'catalogs/dvdcatalog.dtd'));
  const config = readFileSync('config/XSLConfig.xml', 'utf8')
    .replace(/<Stylesheets>[^]*<\/Stylesheets>/, RULES)
    .replace(/<Routes>[^]*<\/Routes>|languages="[^"]*"/g, '')
    .replace('</Styles>', '<Extensions><Database name="shop" url="sqlite:data/shop.db"/></Extensions>$&');
  writeFileSync(join(site, 'config/XSLConfig.xml'), config);
  writeFileSync(join(site, 'catalogs/whole.xml'), catalogOf(100).replace('SYSTEM', 'PUBLIC "whole"'));
  for (const name of WORKLOADS) writeFileSync(join(site, `catalogs/${name}.xml`), documentFor(name));
  const unique = catalogOf(100)
    .replace(/<!DOCTYPE.*/, '')
    .replaceAll('DVDcatalog', 'unique');
  writeFileSync(join(site, 'catalogs/unique.xml'), unique);
  writeFileSync(join(site, 'catalogs/compact.xml'), compactCatalog());
  for (const size of [1_000, 10_000, 100_000]) {
    // A filter then keeps half of the items.
    let n = 0;
    const catalog = catalogOf(size).replace(
      /<studio>[^<]*/g,
      () => `<studio>${(n += 1) % 2 ? 'Odd' : 'Even'}`,
    );
    writeFileSync(join(site, `catalogs/paged-${size}.xml`), catalog);
  }
  return site;
}

export function writeOneLineSite(): string {
  const site = scratch();
  writeFileSync(join(site, 'a.xml'), '<?xml-stylesheet type="text/xsl" href="a.xsl"?><a/>');
  writeFileSync(
    join(site, 'a.xsl'),
    '<html xsl:version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"><body>One line</body></html>',
  );
  return site;
}

export function startNginx(site: string): Promise<Server> {
  const locations = WORKLOADS.map(
    (name) => `location = /${name}.xml { xslt_stylesheet stylesheets/workloads/${name}.xsl; }`,
  );
  return start((port) => {
    writeFileSync(
      join(site, 'nginx.conf'),
      readFileSync('scripts/bench/nginx.conf', 'utf8')
        .replaceAll('PORT', port)
        .replace('WORKLOADS;', locations.join('\n')),
    );
    return ['nginx', '-p', site, '-c', 'nginx.conf', '-e', 'stderr'];
  });
}

export function startBare(site: string, page: string): Promise<Server> {
  const file = join(site, 'page.html');
  writeFileSync(file, page);
  return start((port) => [process.execPath, 'build/bench/bare.js', port, file]);
}
