parser grammar TagsParser;
options { tokenVocab = TagsLexer; }
document : (tag | TEXT)* EOF ;
tag : '<' NAME STRING? '>' ;
