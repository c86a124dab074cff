[(definition) (quotation) (fields) (comment)] @fold
