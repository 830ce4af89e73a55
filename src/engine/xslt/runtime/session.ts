import { TrifoldError } from '../../errors.js';
import type { Events } from '../../xml/events.js';
import { expandedName, NO_NAMESPACES } from '../../xml/names.js';
import { Tree, type TreeData } from '../../xml/tree.js';
import { addEvents, addTree, documentOf } from '../../xpath/nodes.js';
import type { NodeSet, Value } from '../../xpath/values.js';
import type { DocumentCall } from '../documents.js';
import type { Environment } from '../environment.js';
import { fillIndex } from './keys.js';
import { Activation, variablesFor, type Body, type Session, type Template, type Variables } from './model.js';
import { Output } from './output.js';
import type { Program } from './program.js';
import { ScriptNodes } from './script-nodes.js';
import { nodeSetOf } from './given-nodes.js';
import { childrenOf } from './modes.js';

/** The source is the first document in the table. */
export const SOURCE_ROOT = 0;

/** What one transform has worked out so far. */
export class RunningSession implements Session {
  running?: Body;
  private readonly globals: Variables;
  private readonly underWay = new Set<number>();
  /** By the root of a document, then by the name of a key. */
  private readonly indexes = new Map<number, Map<string, Map<string, NodeSet>>>();
  private readonly roots = new Map<string, number>();
  private readonly places = new Map<number, TreeData | undefined>();
  private readonly scriptNodes: ScriptNodes;

  constructor(
    private readonly program: Program,
    readonly environment: Environment,
  ) {
    const { source, parameters, nodeParameters = {} } = environment.job;
    this.globals = new Array<Value | undefined>(program.globals.length);
    const give = (name: string, value: () => Value): void => {
      const slot = program.globalSlots.get(expanded(name));
      if (slot !== undefined && program.globals[slot]?.declaration.element.local === 'param')
        this.globals[slot] = value();
    };
    for (const [name, value] of Object.entries(parameters))
      give(name, () => (typeof value === 'object' ? elementsOf(value) : value));
    for (const [name, nodes] of Object.entries(nodeParameters)) give(name, () => nodeSetOf(nodes));
    if (source.isFile) this.roots.set(source.name, SOURCE_ROOT);
    this.scriptNodes = new ScriptNodes(documentOf(SOURCE_ROOT).url, environment.job.answers);
  }

  global(slot: number): Value {
    return (this.globals[slot] ??= this.evaluated(slot));
  }

  undeclared(name: string): Value | undefined {
    const given = this.program.dialect.readsUndeclared ? Object.entries(this.environment.job.parameters) : [];
    const value = given.find(([written]) => expanded(written) === name)?.[1];
    return typeof value === 'object' ? elementsOf(value) : value;
  }

  key(name: string, node: number): ReadonlyMap<string, NodeSet> | undefined {
    const { root } = documentOf(node);
    let indexes = this.indexes.get(root);
    if (!indexes) this.indexes.set(root, (indexes = new Map<string, Map<string, NodeSet>>()));
    let index = indexes.get(name);
    const keys = index ? undefined : this.program.keys(name);
    if (keys) {
      // Set first, so that a key that uses itself ends.
      indexes.set(name, (index = new Map<string, NodeSet>()));
      fillIndex(index, keys, root, this);
    }
    return index;
  }

  document(reference: string, base: string, call: DocumentCall): number | undefined {
    const { documents, job } = this.environment;
    const name = documents.locate(reference, base, call);
    if (name === undefined) return undefined;
    const root =
      this.roots.get(name) ??
      addTree(this.program.space.appliedTo(new Tree(documents.tree(name))), job.files.urlOf(name));
    this.roots.set(name, root);
    return root;
  }

  placesOf(root: number): TreeData | undefined {
    if (!this.places.has(root)) {
      const { documents, job } = this.environment;
      const { source, original } = job;
      const isSource = root === SOURCE_ROOT && (source.isFile ?? source.isPartOfFile);
      const name = isSource ? source.name : [...this.roots].find(([, known]) => known === root)?.[0];
      this.places.set(
        root,
        name ? documents.treeWithPlaces(name, isSource ? original : undefined) : undefined,
      );
    }
    return this.places.get(root);
  }

  callScript(name: string, args: Value[]): Value {
    const { scriptNodes, environment } = this;
    const values = args.map((value) => scriptNodes.toScript(value));
    return scriptNodes.answer(name, () => environment.scripts.callFunction(name, values));
  }

  callScriptElement(name: string, attributes: Record<string, string>, node: number): Value {
    const { scriptNodes, environment } = this;
    return scriptNodes.answer(name, () =>
      environment.scripts.callElement(name, scriptNodes.elementWith(attributes), () =>
        scriptNodes.toDom(node),
      ),
    );
  }

  private evaluated(slot: number): Value {
    const template = this.program.globals[slot] as Template;
    const body = template.body();
    if (this.underWay.has(slot)) {
      const cause = `XTDE0640: The variable $${template.declaration.element.attributes.name ?? ''} depends on itself`;
      throw new TrifoldError({ code: 'transform-failed', file: body.file, line: body.line, cause });
    }
    this.underWay.add(slot);
    const frame = new Activation(this, SOURCE_ROOT, variablesFor(body, []));
    body.run(SOURCE_ROOT, frame, new Output());
    return frame.result ?? '';
  }
}

function expanded(name: string): string {
  return name.startsWith('Q{') ? name : expandedName(name, NO_NAMESPACES);
}

function elementsOf(events: Events): NodeSet {
  return childrenOf(addEvents(events, documentOf(SOURCE_ROOT).url));
}
