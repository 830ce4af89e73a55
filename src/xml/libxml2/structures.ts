/** The places of fields in the structures of libxml2's tree.h and entities.h, in 32-bit words. */
export const NODE = {
  type: 1,
  name: 2,
  children: 3,
  parent: 5,
  next: 6,
  ns: 9,
  content: 10,
  attributes: 11,
  declarations: 12,
  line: 14,
};
export const NS = { next: 0, uri: 2, prefix: 3 };
export const DOC = { internalSubset: 11, externalSubset: 12 };
export const DTD = { publicId: 13, systemId: 14 };
export const ATTRIBUTE_DECLARATION = { type: 10, prefix: 14, element: 15 };
export const ENTITY = { type: 12, systemId: 14 };

/** Values of `NODE.type`. */
export const TYPE = { element: 1, text: 3, instruction: 7, comment: 8, attributeDeclaration: 16, entity: 17 };

export const ID_ATTRIBUTE = 2;
export const UNPARSED_ENTITY = 3;
