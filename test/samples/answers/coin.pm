dtmc
module coin
  x : [0..2];
  [] x=0 -> 1/2:true + 1/8:(x'=1) + 3/8:(x'=2);
  [] x>0 -> true;
endmodule
rewards "fuel" x=0 : 2; endrewards
