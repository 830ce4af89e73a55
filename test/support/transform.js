import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { join } from 'node:path';
import { after, it } from 'node:test';
import { NO_CONFIG } from '../../dist/config/model.js';
import { detectLayout } from '../../dist/sources/files/layout.js';
import { Site } from '../../dist/server/site/site.js';
import { CACHE_DIR, IN_PLACE, ROOT, scratch, write } from './site.js';
import { atRoot, BARE, valueOf } from './stylesheets.js';
import { withoutXsltproc } from './tools.js';

const quiet = () => undefined;
const log = { debug: quiet, info: quiet, warn: quiet, error: quiet };
const site = new Site({
  layout: detectLayout(ROOT),
  config: NO_CONFIG,
  cacheDir: CACHE_DIR,
  loose: true,
  inPlace: IN_PLACE,
  log,
});
after(() => site.close());

/** As `trifold render --stylesheet`, without a process for each. */
export async function transform(stylesheet, xml = '<a/>', others = {}) {
  // A compiled stylesheet holds its path, so the cache finds it again only in the same folder.
  const files = { 'a.xsl': stylesheet, 'a.xml': xml, ...others };
  const name = createHash('sha256').update(JSON.stringify(files)).digest('hex').slice(0, 16);
  const folder = write(join(CACHE_DIR, 'stylesheets', name), files);
  const { page, messages } = await site.renderer.renderFiles(join(folder, 'a.xml'), [join(folder, 'a.xsl')]);
  const bytes = Buffer.from(page.body);
  return { bytes, text: bytes.toString().replace(/\n$/, ''), messages, engine: page.engine };
}

export function xsltproc(stylesheet, xml, others = {}) {
  const cwd = write(scratch(), { 'a.xsl': stylesheet, 'a.xml': xml, ...others });
  return spawnSync('xsltproc', ['--nonet', 'a.xsl', 'a.xml'], { cwd }).stdout.toString().replace(/\n$/, '');
}

/** For each engine, a change that makes a 1.0 stylesheet run on it. */
export const ON_ENGINE = {
  own: (stylesheet) => stylesheet,
  saxon: (stylesheet) =>
    stylesheet.replace(
      /<\/xsl:stylesheet>$/,
      '<xsl:template name="later"><xsl:sequence select="1"/></xsl:template>$&',
    ),
};

/** Marks a case where xsltproc departs from XSLT 1.0 or from Xalan, or lacks the feature. */
export const NOT_LIBXSLT = true;

/**
 * Tests a table of [template body, result, NOT_LIBXSLT?] with one compilation, with the root element as the
 * context. Then has xsltproc confirm the results, so that they are not just what we happen to give.
 */
export function itGives(title, cases, { xml = '<a/>', top = '', others } = {}) {
  const all = (some) =>
    atRoot(
      `<xsl:for-each select="*">${some.map(([body]) => `<case>${body}</case>`).join('\n')}</xsl:for-each>`,
      top + BARE,
    );
  const check = (text, some) => {
    const results = Array.from(text.matchAll(/<case\/>|<case>([^]*?)<\/case>/g), ([, result = '']) => result);
    assert.deepEqual(
      some.map(([body], n) => [body, results[n]]),
      some.map(([body, result]) => [body, result]),
    );
  };
  it(title, async () => {
    const result = await transform(all(cases), xml, others);
    check(result.text, cases);
    assert.equal(result.engine, 'own');
  });
  const shared = cases.filter(([, , differs]) => !differs);
  if (shared.length)
    it(`${title}: xsltproc agrees`, { skip: withoutXsltproc() }, () =>
      check(xsltproc(all(shared), xml, others), shared),
    );
}

/** The same, for a table of expressions. */
export function itEvaluates(title, cases, options) {
  itGives(
    title,
    cases.map(([select, ...rest]) => [valueOf(select), ...rest]),
    options,
  );
}
