$ factheap query '(?x owns ?y)' marks.fh --format tsv
?x	?y
ann	bike
bob	car

$ factheap query 'direct (?x owns ?y)' marks.fh --format tsv
?x	?y
bob	car
