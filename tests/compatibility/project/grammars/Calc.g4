grammar Calc;
import Words;
options { caseInsensitive = true; }
tokens { SPARE }

file : stat+ EOF ;
stat : 'print' values+=expr (',' values+=expr)* ';' # Print
     | 'skip' .*? ';'                               # Skip
     | 'not' ~(';' | ',') ';'                       # Not
     ;
expr : <assoc=right> expr '^' expr
     | left=expr ('*' | '/') expr
     | '-'? INT
     | ID
     ;

INT : DIGIT+ ;
fragment DIGIT : '0'..'9' ;
COMMENT : '/*' .*? '*/' -> channel(HIDDEN) ;
WS : [ \t\r\n]+ -> skip ;
