# complete.zsh FOLDER LINE: prints what zsh offers at the end of LINE, given the completions in FOLDER.
# Completion needs a line editor, and so a terminal.
zmodload zsh/zpty
export FOLDER=$1 OFFERS=$(mktemp)
zpty shell zsh -f -i
zpty -w shell 'fpath=($FOLDER $fpath); autoload compinit; compinit -uD'
zpty -w shell 'compadd() { local -a found; (( ${@[(I)-[ODA]]} )) || { builtin compadd -O found "$@"; print -rl -- $found >>$OFFERS }; builtin compadd "$@" }'
zpty -w shell 'finish() { print "FINI""SHED" }; comppostfuncs=(finish)'
zpty -w -n shell $2$'\t'
zpty -r shell screen '*FINISHED*'
zpty -d shell
grep . $OFFERS
rm $OFFERS
