-- Reads {{ends}}. Yields those of the parents of one {{batch}} of children.
(SELECT * FROM {{ends}} ends SEMI JOIN {{batch}} child ON ends.node = child.parent)
