"""The intermediate representation: rules as steps, which the rewrites work on."""
