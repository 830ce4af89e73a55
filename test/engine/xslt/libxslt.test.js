// The libxslt dialect, with xsltproc as its judge.
import assert from 'node:assert/strict';
import { it } from 'node:test';
import { compile } from 'trifold/xslt';
import { xsl } from '../../support/fixtures.js';
import { valueOf } from '../../support/stylesheets.js';
import { withoutXsltproc } from '../../support/tools.js';
import { xsltproc } from '../../support/transform.js';

const sheet = (output, body) =>
  xsl(`<xsl:output encoding="UTF-8" ${output}/><xsl:template match="/">${body}</xsl:template>`, '1.0');
const HTML = 'method="html" indent="no"';
const XHTML = 'method="xml" doctype-public="-//W3C//DTD XHTML 1.0 Strict//EN" doctype-system="x.dtd"';
const saxon = (select) => `<xsl:value-of xmlns:s="http://icl.com/saxon" select="${select}"/>,`;
const XML = '<a>\n<b>x&#13;\ny</b>\n<c n="1 + 2"/></a>';

const CASES = {
  'an empty foreign element in HTML': sheet(HTML, '<p><ui:icon xmlns:ui="urn:ui"/>label</p>'),
  'a carriage return in HTML': sheet(HTML, `<pre title="{a/b}">${valueOf('a/b')}</pre>`),
  'spaces in an address': sheet(HTML, '<a href="a b&#10;c"/>'),
  'a DOCTYPE of XHTML 1.0': sheet(
    XHTML,
    '<html xmlns="http://www.w3.org/1999/xhtml" lang="en"><head/><body><span id="k"/>text<br/><a name="n"/></body></html>',
  ),
  "Saxon 6's functions": sheet(
    'method="text"',
    [
      's:line-number(//c)',
      's:evaluate(//@n)',
      "s:eval(s:expression('count(//*)'))",
      'count(s:node-set(//b))',
      "function-available('s:line-number')",
      "function-available('s:tokenize')",
    ]
      .map(saxon)
      .join(''),
  ),
};
/** What no parser sees. */
const bare = (text) => text.replaceAll(' />', '/>').replace(/(?<=^<\?.*>|DOCTYPE.*>)\n|\n$/gm, '');

for (const [title, stylesheet] of Object.entries(CASES))
  it(`agrees with xsltproc on ${title}`, { skip: withoutXsltproc() }, () => {
    const { text } = compile(stylesheet, { dialect: 'libxslt' }).transform(XML);
    assert.equal(bare(text), bare(xsltproc(stylesheet, XML)));
  });

it('reads a parameter that is not declared, which the standard forbids', () => {
  const run = (dialect) =>
    compile(sheet('method="text"', valueOf('$where')), { dialect }).transform('<a/>', {
      params: { where: 'here' },
    });
  assert.equal(run('libxslt').text, 'here');
  assert.throws(() => run(), /\$where is not declared/);
});
