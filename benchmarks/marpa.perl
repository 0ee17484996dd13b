# Builds the forest of each sentence with Marpa::R2's C core, through its thin interface.
# Standard input holds "rule HEAD SYMBOL..." and "sentence SYMBOL..." lines, all in numbers, and
# symbol 0 is the start. It prints the seconds taken, and 1 or 0 for each sentence.
use strict;
use warnings;
use Marpa::R2;
use Time::HiRes qw(time);

my $grammar = Marpa::R2::Thin::G->new({ if => 1 });
my ( $symbols, @sentences ) = 0;
while ( my $line = <STDIN> ) {
    my ( $kind, @numbers ) = split ' ', $line;
    for my $number (@numbers) { $grammar->symbol_new(), $symbols++ while $symbols <= $number }
    if ( $kind eq 'rule' ) { $grammar->rule_new( shift @numbers, \@numbers ) }
    else                   { push @sentences, \@numbers }
}
$grammar->start_symbol_set(0);
$grammar->precompute();

my $began = time;
my @found = map { has_forest($_) } @sentences;
print join( ' ', time - $began, @found ), "\n";

sub has_forest {
    my ($words) = @_;
    my $recognizer = Marpa::R2::Thin::R->new($grammar);
    my $forest     = eval {
        $recognizer->start_input();
        for my $word (@$words) {
            $recognizer->alternative( $word, 1, 1 );
            $recognizer->earleme_complete();
        }
        Marpa::R2::Thin::B->new( $recognizer, scalar @$words );
    };
    return $forest ? 1 : 0;
}
