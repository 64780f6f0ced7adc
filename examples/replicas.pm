// A file is kept in N copies. In each hour, a copy may be lost, or a lost one may be restored from the others.
dtmc

const int N;
const double loss = 0.005; // for each copy
const double repair = 0.9;

module store
  copies : [0..N] init N;

  [] copies=N -> N*loss : (copies'=N-1) + 1-N*loss : true;
  [] copies>0 & copies<N -> copies*loss : (copies'=copies-1)
                          + repair : (copies'=copies+1)
                          + 1-copies*loss-repair : true;
  [] copies=0 -> true;
endmodule

label "lost" = copies=0;

rewards "years"
  true : 1/(365*24);
endrewards
