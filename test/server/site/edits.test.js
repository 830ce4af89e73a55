import assert from 'node:assert/strict';
import { closeSync, openSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { it } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { config, range, rulesFor, xsl } from '../../support/fixtures.js';
import { startServer } from '../../support/process.js';
import { editsToShow, scratch, write } from '../../support/site.js';
import { until } from '../../support/sockets.js';

/** Each file in version A or B. Each version shows in several places of a page, so a mixture can be seen. */
const FILES = {
  'catalogs/list.xml': (v) =>
    `<list>${`<i>${v}${v === 'A' ? '' : ' '}</i>`.repeat(v === 'A' ? 3000 : 2000)}</list>`,
  'stylesheets/list.xsl': (v) =>
    xsl(`<xsl:output method="text"/><xsl:param name="Start"/><xsl:param name="Total"/><xsl:param name="LinesPerPage"/><xsl:param name="Graphics"/>
      <xsl:template match="/"><xsl:value-of select="concat('${v} ', $Total, ' ')"/>
        <xsl:for-each select="//i[normalize-space() != normalize-space(preceding-sibling::i[1])]"><xsl:value-of select="concat(normalize-space(), ' ')"/></xsl:for-each>
        <xsl:value-of select="concat($Graphics, ' ', $LinesPerPage, ' ', count(//i), ' ${v}')"/></xsl:template>`),
  'config/XSLConfig.xml': (v) =>
    Object.values(
      config(rulesFor('list'), { PC: v === 'A' ? { lines: 5 } : { lines: 7, graphics: 'OFF' } }),
    )[0],
};
const WHOLE = /^([AB]) (3000 A|2000 B) (ON 5 5|OFF 7 7) \1$/;

for (const [name, versionOf] of Object.entries(FILES)) {
  it(`gives whole pages or clear errors while ${name} is rewritten in place under load`, async (test) => {
    const folder = write(
      scratch(),
      Object.fromEntries(Object.entries(FILES).map(([file, make]) => [file, make('A')])),
    );
    const { get, log } = await startServer(test, [folder]);
    const first = (await get('/list.xml')).text;
    const seen = new Set();
    let editing = true;
    const load = range(1, 4).map(async (client) => {
      for (let n = 0; editing; n += 1) {
        const { status, text } = await get(`/list.xml?start=${client % 2 ? 1 : (n % 1500) + 1}`);
        seen.add(status === 200 ? text : /Code: ([\w-]+)/.exec(text)?.[1]);
      }
    });

    const caughtHalfWritten = () =>
      log.some(({ code }) => /^(malformed-document|bad-stylesheet|bad-config)$/.test(code));
    let edits = 0;
    const rewrite = async (text) => {
      const file = openSync(join(folder, name), 'w');
      for (const half of [text.slice(0, text.length / 2), text.slice(text.length / 2)]) {
        writeSync(file, half);
        await sleep(7 + ((edits * 13) % 40));
      }
      closeSync(file);
    };
    await until(async () => {
      for (const version of 'AB') await rewrite(versionOf(version));
      return (
        (edits += 2) >= 40 && caughtHalfWritten() && [...seen].filter((text) => WHOLE.test(text)).length === 2
      );
    }).finally(() => (editing = false));
    await Promise.all(load);

    for (const outcome of seen)
      assert.match(outcome, new RegExp(`${WHOLE.source}|^(malformed-document|bad-stylesheet|busy)$`));
    await editsToShow();
    const last = (await get('/list.xml')).text;
    assert.match(last, WHOLE);
    assert.notEqual(last, first);
  });
}
