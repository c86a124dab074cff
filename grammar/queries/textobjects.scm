(definition) @function.outer
(definition body: (body) @function.inner)

(quotation) @block.outer
(quotation body: (body) @block.inner)

[(comment) (line_comment) (stack_effect)] @comment.outer
[(input) (output) (local)] @parameter.inner
(number) @number.inner
(fields) @class.outer
