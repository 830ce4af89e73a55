import assert from 'node:assert/strict';
import { it } from 'node:test';
import { config, rulesFor } from '../../support/fixtures.js';
import { openFor, scratch, write } from '../../support/site.js';
import { atRoot, BARE, sheet, valueOf } from '../../support/stylesheets.js';
import { ON_ENGINE, transform } from '../../support/transform.js';

const TOKENIZE = valueOf("str:tokenize('a b')");
const FUNCTION = '<func:function name="my:f"><func:result select="1"/></func:function>';
const SCRIPT =
  '<xalan:component prefix="my"><xalan:script lang="javascript">function f() {}</xalan:script></xalan:component>';

for (const [what, version, body, named, top = ''] of [
  ['an EXSLT function', '3.0', TOKENIZE, 'tokenize() of http://exslt.org/strings'],
  ['an EXSLT function in a 1.0 module', '1.0', TOKENIZE, 'tokenize() of http://exslt.org/strings'],
  ['a Xalan function', '2.0', valueOf('xalan:nodeset(.)'), 'nodeset() of http://xml.apache.org/xalan'],
  ['a Xalan element', '3.0', '<redirect:write file="a"/>', 'The element redirect:write'],
  ['a func:function', '1.0', valueOf('my:f()'), 'f() of urn:my', FUNCTION],
  ['an inline script', '3.0', valueOf('my:f()'), 'f() of urn:my', SCRIPT],
]) {
  it(`names the call, its line and the way out for ${what} on SaxonJS`, async () => {
    const main = sheet('<xsl:import href="b.xsl"/>\n<xsl:variable name="v" select="1 to 2"/>', '3.0');
    const others = { 'b.xsl': atRoot(`\n<p>\n${body}</p>`, top, version) };
    await assert.rejects(transform(main, '<a/>', others), ({ message }) => {
      assert.match(message, /b\.xsl:3: /);
      assert.ok(message.includes(named), message);
      assert.match(message, /Replace it with .* \(first at \S*a\.xsl:2\) and state version="1.0"/);
      return true;
    });
  });
}

it('says that stating 1.0 is enough, if only the version chose SaxonJS', () =>
  assert.rejects(transform(atRoot(TOKENIZE, '', '2.0')), /1\.0 engine, state version="1.0"/));

it('skips a guarded call as Saxon-HE does', async () => {
  const test = `"function-available('str:tokenize')"`;
  const body = `<xsl:if test=${test}>${TOKENIZE}</xsl:if>
    <p xsl:version="3.0" xsl:use-when=${test}>${TOKENIZE}</p>
    <redirect:write file="a"><xsl:fallback>fallback</xsl:fallback></redirect:write>`;
  const { text, engine } = await transform(ON_ENGINE.saxon(atRoot(body, BARE)));
  assert.deepEqual([text, engine], ['fallback', 'saxon']);
  // From XSLT 2.0 on, only use-when can hide a function that is missing.
  await assert.rejects(transform(atRoot(`<xsl:if test=${test}>${TOKENIZE}</xsl:if>`, '', '3.0')), /EXSLT/);
});

it('has exsl:node-set, and says so', async () => {
  const test = `"function-available('exsl:node-set')"`;
  const body = `<xsl:variable name="v"><b/><b/></xsl:variable>
    <xsl:if test=${test} use-when=${test}>${valueOf("count(exsl:node-set($v)/b), exsl:node-set('x')/string()")}</xsl:if>`;
  assert.equal((await transform(atRoot(body, BARE, '3.0'))).text, '2 x');
});

it('has str:decode-uri, which stored copies of the demo call', async () => {
  const { text, engine } = await transform(atRoot(valueOf("str:decode-uri('%C3%A9%20a')"), BARE, '3.0'));
  assert.deepEqual([text, engine], ['é a', 'saxon']);
});

it("calls the configuration's JavaScript modules", async (test) => {
  const calls = `my:shout(*), my:add(1, 2), my:open(my:box()), function-available('my:add'), function-available('my:none')`;
  const extensions = '<Extensions><Module namespace="urn:my">my.mjs</Module></Extensions>';
  const folder = write(scratch(), {
    'config/XSLConfig.xml': config(rulesFor('a'))['config/XSLConfig.xml'].replace(
      '</Styles>',
      `${extensions}$&`,
    ),
    'stylesheets/my.mjs': `export const shout = (nodes) => String(nodes).toUpperCase(), add = (a, b) => a + b,
      box = () => ({ inside: 'kept' }), open = ({ inside }) => inside;`,
    'stylesheets/a.xsl': atRoot(valueOf(calls), '<xsl:output method="text"/>', '3.0'),
    'catalogs/a.xml': '<a>hi</a>',
  });
  assert.equal((await openFor(test, folder).get('/a.xml')).text, 'HI 3 kept true false');
});
