// What a browser's parser makes of the writer's bytes must be the result tree.
import assert from 'node:assert/strict';
import { it } from 'node:test';
import fc from 'fast-check';
import { parse } from 'parse5';
import { writeHtml } from '../../../dist/engine/output/html/writer.js';
import { END, start } from '../../../dist/engine/xml/events.js';
import { nameOf } from '../../../dist/engine/xml/names.js';
import { seeded } from '../../support/arbitraries.js';

const [XHTML, SVG, MATHML] = ['1999/xhtml', '2000/svg', '1998/Math/MathML'].map(
  (path) => `http://www.w3.org/${path}`,
);
const PIECES = [
  'a',
  ' ',
  '\n',
  '\r',
  '<',
  '>',
  '&',
  '&amp;',
  '"',
  "'",
  'é',
  '😀',
  '<b>',
  '<!--',
  '-->',
  ']]>',
  '</textarea>',
  '</title>',
  '</noscript>',
];
const textOf = (pieces) => fc.string({ unit: fc.constantFrom(...pieces), minLength: 1, maxLength: 4 });
const text = textOf([...PIECES, '</script>', '</style>', '<script>']);
// What a script cannot hold is changed on purpose, and is tested below.
const code = textOf(['a', '\n', '<', '&', '&amp;', '"', '<b>', '<!--', '-->']);

const element = (names, namespaces, content) =>
  fc.record({
    name: fc.constantFrom(...names.split(' ')),
    uri: fc.constantFrom(...namespaces),
    prefix: fc.constantFrom('', 'p:'),
    title: text,
    children: fc.array(content, { maxLength: 3 }),
  });

const { html } = fc.letrec((tie) => ({
  html: fc.oneof(
    { maxDepth: 4 },
    text,
    element('div span pre section', ['', XHTML], tie('html')),
    element('br img input hr wbr', ['', XHTML], text).map((found) => ({ ...found, isVoid: true })),
    element('script style xmp', ['', XHTML], code),
    element('textarea title', ['', XHTML], text),
    element('svg', [SVG], tie('svg')),
    element('math', [MATHML], element('mi mtext', [MATHML], text)),
  ),
  svg: fc.oneof(
    { maxDepth: 4 },
    text,
    element('g script style link source', [SVG], tie('svg')),
    element('foreignObject desc title', [SVG], tie('html')),
  ),
}));

function eventsOf(node) {
  if (typeof node === 'string') return [node];
  const { name, uri, prefix, title, children } = node;
  return [
    start(nameOf((uri && prefix) + name, uri), [{ name: nameOf('title'), value: title }]),
    ...merged(children).flatMap(eventsOf),
    END,
  ];
}

const merged = (nodes) =>
  nodes.reduce(
    (all, node) =>
      typeof node === 'string' && typeof all.at(-1) === 'string'
        ? [...all.slice(0, -1), all.at(-1) + node]
        : [...all, node],
    [],
  );
const expected = (node) =>
  typeof node === 'string'
    ? node
    : [node.name, node.uri || XHTML, node.title, node.isVoid ? [] : merged(node.children).map(expected)];
const parsed = (node) =>
  node.value ?? [
    node.tagName,
    node.namespaceURI,
    node.attrs.find(({ name }) => name === 'title').value,
    node.childNodes.map(parsed),
  ];

function bodyOf(events, charset) {
  const page = [start(nameOf('html')), start(nameOf('body')), ...events, END, END];
  const document = parse(writeHtml(page, { charset }).toString(charset === 'UTF-8' ? 'utf8' : 'latin1'));
  return document.childNodes[1].childNodes[1].childNodes;
}

it('writes any tree so that a browser reads it back', () =>
  fc.assert(
    fc.property(
      element('div', [''], html),
      fc.constantFrom('UTF-8', 'ISO-8859-1', 'US-ASCII'),
      (tree, charset) => assert.deepEqual(bodyOf(eventsOf(tree), charset).map(parsed), [expected(tree)]),
    ),
    seeded(2000),
  ));

it('lets no text or comment end the element that holds it', () =>
  fc.assert(
    fc.property(
      fc.constantFrom('script', 'style', 'xmp', 'noscript', 'iframe', 'textarea'),
      text,
      fc.boolean(),
      (name, content, asComment) => {
        const inside = asComment
          ? { kind: 'comment', text: `</${name}>${content.replaceAll('-', '')}` }
          : `${content}</${name}>${content}`;
        const nodes = bodyOf([start(nameOf(name)), inside, END, start(nameOf('hr')), END], 'UTF-8');
        assert.deepEqual(
          nodes.map(({ nodeName }) => nodeName),
          [name, 'hr'],
        );
      },
    ),
    seeded(500),
  ));

it('treats a tag that is written as text, even in pieces, as it does an element', () => {
  const raw = (markup) => ({ kind: 'raw', text: markup });
  const [link, other] = bodyOf(
    [raw('<a href="'), 'javascript:x()" onclick="y', raw("\">&nbsp;</a><a href='javascript:x()'></a>")],
    'UTF-8',
  );
  assert.deepEqual([link.attrs, link.childNodes[0].value, other.attrs], [[], '\u00a0', []]);
});
