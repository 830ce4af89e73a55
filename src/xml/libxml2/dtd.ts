import type { DtdFacts } from '../tree.js';
import { field, stringAt, type Pointer } from './binding.js';
import {
  ATTRIBUTE_DECLARATION,
  DOC,
  DTD,
  ENTITY,
  ID_ATTRIBUTE,
  NODE,
  TYPE,
  UNPARSED_ENTITY,
} from './structures.js';

export interface Doctype extends DtdFacts {
  publicId?: string;
  systemId?: string;
}

/** Nothing, if the document has no DOCTYPE. */
export function doctypeOf(document: Pointer): Doctype | undefined {
  const doctype = field(document, DOC.internalSubset);
  if (!doctype) return undefined;
  const text = (structure: Pointer, place: number): string => stringAt(field(structure, place));
  const idAttributes = declarations(document, TYPE.attributeDeclaration)
    .filter((attribute) => field(attribute, ATTRIBUTE_DECLARATION.type) === ID_ATTRIBUTE)
    .map((attribute) => {
      const name = [text(attribute, ATTRIBUTE_DECLARATION.prefix), text(attribute, NODE.name)]
        .filter(Boolean)
        .join(':');
      return `${text(attribute, ATTRIBUTE_DECLARATION.element)} ${name}`;
    });
  const unparsedEntities = declarations(document, TYPE.entity)
    .filter((entity) => field(entity, ENTITY.type) === UNPARSED_ENTITY)
    .map((entity): [string, string] => [text(entity, NODE.name), text(entity, ENTITY.systemId)]);
  const [publicId, systemId] = [DTD.publicId, DTD.systemId].map((place) =>
    field(doctype, place) ? text(doctype, place) : undefined,
  );
  return { publicId, systemId, idAttributes, unparsedEntities };
}

/** The names of the general entities that a document's DTD declares. */
export function entitiesOf(document: Pointer): string[] {
  return declarations(document, TYPE.entity)
    .filter((entity) => field(entity, ENTITY.type) <= UNPARSED_ENTITY)
    .map((entity) => stringAt(field(entity, NODE.name)));
}

function declarations(document: Pointer, type: number): Pointer[] {
  const found: Pointer[] = [];
  for (const subset of [field(document, DOC.internalSubset), field(document, DOC.externalSubset)])
    for (let node = subset && field(subset, NODE.children); node; node = field(node, NODE.next))
      if (field(node, NODE.type) === type) found.push(node);
  return found;
}
