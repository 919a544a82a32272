lexer grammar Words;
ID : [a-z] [a-z\p{Nd}]* ;
