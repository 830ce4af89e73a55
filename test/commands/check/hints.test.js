import assert from 'node:assert/strict';
import { it } from 'node:test';
import { config, xsl } from '../../support/fixtures.js';
import { trifold } from '../../support/process.js';
import { scratch, write } from '../../support/site.js';
import { wines } from '../../support/web-root.js';

const check = (rules, files) => trifold(['check', write(scratch(), { ...config(rules), ...files })]);
const DECK = xsl(
  '<xsl:template match="/">\n<wml><card><p><input name="n"/>Hello $(n), <xsl:value-of select="."/></p></card></wml></xsl:template>',
  '1.0',
);

it('prints the rule that the built-in view guessed', () => {
  const { status, out } = trifold(['check', write(scratch(), { 'wines.xml': wines(30) })]);
  assert.equal(status, 0);
  assert.match(
    out,
    /^wines.xml: guessed: <Stylesheet root="wines" item="wine" key="@id" title="name" sort="name price colour" filter="colour" facts="price colour" price="price"\/>$/m,
  );
});

it('names a rule that matches no document, and a field that matches nothing', () => {
  const { out } = check('<Stylesheet root="wine"/><Stylesheet root="wines" filter="color"/>', {
    'catalogs/a.xml': wines(3),
  });
  assert.match(out, /warning: <Stylesheet root="wine"\/> matches no document; their roots are wines/);
  assert.match(out, /catalogs\/a.xml: warning: The rule's filter "color" matches nothing/);
});

it('points to dollars where the stylesheet wrote a variable, and not where the catalog did', () => {
  const files = { 'catalogs/a.xml': '<a>$(price)</a>', 'stylesheets/a.xsl': DECK };
  assert.deepEqual(check('<Stylesheet root="a">a.xsl</Stylesheet>', files).out.match(/^.*dollars.*/gm), [
    'stylesheets/a.xsl:2: warning: The deck shows the WML variable n as text; to keep it a variable, give the rule dollars="variables"',
  ]);
  assert.doesNotMatch(
    check('<Stylesheet root="a" dollars="variables">a.xsl</Stylesheet>', files).out,
    /dollars/,
  );
});

it("warns when a profile cannot write a catalog's letters", () => {
  const { status, out } = check('<Stylesheet root="*"/>', {
    'catalogs/a.xml': '<a>東京物語</a>',
    'catalogs/b.xml': '<b>Łódź</b>',
  });
  assert.equal(status, 0);
  assert.deepEqual(out.match(/^.*cannot write.*?".*?"/gm), [
    `catalogs/a.xml: warning: The PHONE profile's ISO-8859-1 cannot write letters such as "東京物語"`,
  ]);
});
