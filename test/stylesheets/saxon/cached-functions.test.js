import assert from 'node:assert/strict';
import { it } from 'node:test';
import { atRoot, valueOf } from '../../support/stylesheets.js';
import { transform } from '../../support/transform.js';

it('runs a function with cache="yes" once for each different set of arguments', async () => {
  const top = `<xsl:output method="text"/>
    <xsl:function name="my:f" cache="yes" as="item()*">
      <xsl:param name="a"/><xsl:param name="b"/>
      <xsl:variable name="made"><made/></xsl:variable>
      <xsl:sequence select="$made, $a, $b"/>
    </xsl:function>`;
  const same = (one, other) => valueOf(`my:f(${one})[1] is my:f(${other})[1]`);
  const cases = [
    [same('1, //b[1]', '1, (//b)[1]'), true],
    [same('(), //@x', '(), //@x'), true],
    [same('1, //b[1]', '1, //b[2]'), false],
    [same("1, 'a'", "'1', 'a'"), false],
    [same("('a', 'b'), ()", "'a', 'b'"), false],
    [same("'a ; 1:b', ()", "'a', 'b'"), false],
    [same('[1], 1', '[2], 1'), false],
    [
      valueOf('(my:f(2.5, 7), my:f(2.5, 7))[last()] instance of Q{http://www.w3.org/2001/XMLSchema}integer'),
      true,
    ],
  ];
  const body = cases.map(([one]) => one).join('<xsl:text>,</xsl:text>');
  const { text } = await transform(atRoot(body, top, '3.0'), '<a x="1"><b/><b/></a>');
  assert.equal(text, cases.map(([, result]) => result).join());
});
