$ factheap query '(<<?s is tall>> isa ?c)' nested_trivial.fh --format tsv
?s	?c
sally	<<sally is tall>>
sally	claim

$ factheap query '(<<_ is tall>> isa ?c)' nested_trivial.fh --format tsv
?c
claim

$ factheap query '(?c synonym <<* is tall>>)' nested_trivial.fh --count
0
