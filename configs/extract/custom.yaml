# A class of your own: extract._target_=my_package.MyClass, and extract.KEY=VALUE for each of its arguments.
_target_: ???
