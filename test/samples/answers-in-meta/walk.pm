dtmc
module walk
  x : [0..3];
  [] x>0 & x<3 -> 1/2:(x'=x-1) + 1/2:(x'=x+1);
  [] x=0 | x=3 -> true;
endmodule
init x=1 | x=2 endinit
rewards "fuel" x>0 & x<3 : x; endrewards
