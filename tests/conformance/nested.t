$ factheap query '(sally is ?t)' nested.fh --format tsv
?t
tall

$ factheap query '(<<not ?s * ?t>> credibility _)' nested.fh --format tsv
?s	*	?t
sally	is	shy

$ factheap query '(tom says <<?who says <<?s in ?c>>>>)' nested.fh --format tsv
?who	?s	?c
ann	New York	city

$ factheap query '(ann says _)' nested.fh --format tsv
false

$ factheap query '(?f credibility _), (?f != <<sally, is, tall>>), not (?f credibility 100)' nested.fh --format tsv
?f
<<sally is rich>>

$ factheap query '(<<?a says _>> source diary)' nested.fh --format tsv
?a
tom

$ factheap query '(sally is ?t), not (<<sally is ?t>> credibility 40)' nested.fh --format tsv
?t
tall

$ factheap query 'let ?n = count { ?e : (?e in avoidance), (?e of dogs) }' nested.fh --format tsv
?n
2
