<?xml version="1.0"?>
<xml>
 <Geometry type="TensorNurbs2" id="0">
  <Basis type="TensorNurbsBasis2">
   <Basis type="TensorBSplineBasis2">
    <Basis type="BSplineBasis" index="0">
     <KnotVector degree="2">0 0 0 1 1 1</KnotVector>
    </Basis>
    <Basis type="BSplineBasis" index="1">
     <KnotVector degree="1">0 0 1 1</KnotVector>
    </Basis>
   </Basis>
   <weights>1 0.8270805742745618 1 1 1 1</weights>
  </Basis>
  <coefs geoDim="2">
-0.2905749483385892 1.2946069661494566
-0.3412777901764209 1.0971324351769232
-0.17633557568774189 0.9772949016875158
-0.8816778784387096 1.2135254915624212
-0.587785252292473 0.8090169943749475
-0.2938926261462365 0.4045084971874737
</coefs>
 </Geometry>
 <Geometry type="TensorNurbs2" id="1">
  <Basis type="TensorNurbsBasis2">
   <Basis type="TensorBSplineBasis2">
    <Basis type="BSplineBasis" index="0">
     <KnotVector degree="2">0 0 0 1 1 1</KnotVector>
    </Basis>
    <Basis type="BSplineBasis" index="1">
     <KnotVector degree="1">0 0 1 1</KnotVector>
    </Basis>
   </Basis>
   <weights>1 0.8090169943749475 1 1 0.8090169943749475 1</weights>
  </Basis>
  <coefs geoDim="2">
-0.17633557568774189 0.9772949016875158
2.7755575615628914e-17 0.8491796067500631
0.17633557568774194 0.9772949016875158
-0.2938926261462365 0.4045084971874737
2.7755575615628914e-17 0.6180339887498949
0.29389262614623657 0.4045084971874737
</coefs>
 </Geometry>
 <Geometry type="TensorNurbs2" id="2">
  <Basis type="TensorNurbsBasis2">
   <Basis type="TensorBSplineBasis2">
    <Basis type="BSplineBasis" index="0">
     <KnotVector degree="2">0 0 0 1 1 1</KnotVector>
    </Basis>
    <Basis type="BSplineBasis" index="1">
     <KnotVector degree="1">0 0 1 1</KnotVector>
    </Basis>
   </Basis>
   <weights>1 0.8270805742745617 1 1 1 1</weights>
  </Basis>
  <coefs geoDim="2">
0.17633557568774194 0.9772949016875158
0.34127779017642096 1.0971324351769232
0.2905749483385894 1.2946069661494564
0.29389262614623657 0.4045084971874737
0.5877852522924731 0.8090169943749475
0.8816778784387097 1.2135254915624212
</coefs>
 </Geometry>
 <Geometry type="TensorNurbs2" id="3">
  <Basis type="TensorNurbsBasis2">
   <Basis type="TensorBSplineBasis2">
    <Basis type="BSplineBasis" index="0">
     <KnotVector degree="2">0 0 0 1 1 1</KnotVector>
    </Basis>
    <Basis type="BSplineBasis" index="1">
     <KnotVector degree="1">0 0 1 1</KnotVector>
    </Basis>
   </Basis>
   <weights>1 0.24868988716485518 1 1 0.3387379202452915 1</weights>
  </Basis>
  <coefs geoDim="2">
0.2905749483385894 1.2946069661494564
5.156700461006305e-16 2.426321670012788
-0.2905749483385892 1.2946069661494566
0.8816778784387097 1.2135254915624212
5.551115123125783e-17 3.662480009658994
-0.8816778784387096 1.2135254915624212
</coefs>
 </Geometry>
 <Geometry type="TensorNurbs2" id="4">
  <Basis type="TensorNurbsBasis2">
   <Basis type="TensorBSplineBasis2">
    <Basis type="BSplineBasis" index="0">
     <KnotVector degree="2">0 0 0 1 1 1</KnotVector>
    </Basis>
    <Basis type="BSplineBasis" index="1">
     <KnotVector degree="1">0 0 1 1</KnotVector>
    </Basis>
   </Basis>
   <weights>1 0.8270805742745618 1 1 1 1</weights>
  </Basis>
  <coefs geoDim="2">
-1.3210369883737865 0.12370235548683148
-1.1488955886810246 0.014458101335544371
-0.9839533741923454 0.13429563482495166
-1.4265847744427305 -0.46352549156242095
-0.9510565162951536 -0.3090169943749473
-0.4755282581475768 -0.15450849718747364
</coefs>
 </Geometry>
 <Geometry type="TensorNurbs2" id="5">
  <Basis type="TensorNurbsBasis2">
   <Basis type="TensorBSplineBasis2">
    <Basis type="BSplineBasis" index="0">
     <KnotVector degree="2">0 0 0 1 1 1</KnotVector>
    </Basis>
    <Basis type="BSplineBasis" index="1">
     <KnotVector degree="1">0 0 1 1</KnotVector>
    </Basis>
   </Basis>
   <weights>1 0.8090169943749475 1 1 0.8090169943749475 1</weights>
  </Basis>
  <coefs geoDim="2">
-0.9839533741923454 0.13429563482495166
-0.8076177985046034 0.26241092976240427
-0.8749719949915411 0.46970583144992006
-0.4755282581475768 -0.15450849718747364
-0.587785252292473 0.19098300562505266
-0.2938926261462365 0.4045084971874737
</coefs>
 </Geometry>
 <Geometry type="TensorNurbs2" id="6">
  <Basis type="TensorNurbsBasis2">
   <Basis type="TensorBSplineBasis2">
    <Basis type="BSplineBasis" index="0">
     <KnotVector degree="2">0 0 0 1 1 1</KnotVector>
    </Basis>
    <Basis type="BSplineBasis" index="1">
     <KnotVector degree="1">0 0 1 1</KnotVector>
    </Basis>
   </Basis>
   <weights>1 0.8270805742745617 1 1 1 1</weights>
  </Basis>
  <coefs geoDim="2">
-0.8749719949915411 0.46970583144992006
-0.937974314746541 0.663607033763735
-1.1414517940212932 0.6764087516659174
-0.2938926261462365 0.4045084971874737
-0.587785252292473 0.8090169943749475
-0.8816778784387096 1.2135254915624212
</coefs>
 </Geometry>
 <Geometry type="TensorNurbs2" id="7">
  <Basis type="TensorNurbsBasis2">
   <Basis type="TensorBSplineBasis2">
    <Basis type="BSplineBasis" index="0">
     <KnotVector degree="2">0 0 0 1 1 1</KnotVector>
    </Basis>
    <Basis type="BSplineBasis" index="1">
     <KnotVector degree="1">0 0 1 1</KnotVector>
    </Basis>
   </Basis>
   <weights>1 0.24868988716485518 1 1 0.3387379202452915 1</weights>
  </Basis>
  <coefs geoDim="2">
-1.1414517940212932 0.6764087516659174
-2.3075690348938016 0.7497746298541557
-1.3210369883737865 0.12370235548683155
-0.8816778784387096 1.2135254915624212
-3.483225478986923 1.1317685645431512
-1.4265847744427305 -0.46352549156242095
</coefs>
 </Geometry>
 <Geometry type="TensorNurbs2" id="8">
  <Basis type="TensorNurbsBasis2">
   <Basis type="TensorBSplineBasis2">
    <Basis type="BSplineBasis" index="0">
     <KnotVector degree="2">0 0 0 1 1 1</KnotVector>
    </Basis>
    <Basis type="BSplineBasis" index="1">
     <KnotVector degree="1">0 0 1 1</KnotVector>
    </Basis>
   </Basis>
   <weights>1 0.8270805742745618 1 1 1 1</weights>
  </Basis>
  <coefs geoDim="2">
-0.5258708108722105 -1.2181547059701727
-0.36877873315327125 -1.0881968371387667
-0.43178105290827123 -0.8942956348249516
-2.755455298081545e-16 -1.5
-1.8369701987210297e-16 -1
-9.184850993605148e-17 -0.5
</coefs>
 </Geometry>
 <Geometry type="TensorNurbs2" id="9">
  <Basis type="TensorNurbsBasis2">
   <Basis type="TensorBSplineBasis2">
    <Basis type="BSplineBasis" index="0">
     <KnotVector degree="2">0 0 0 1 1 1</KnotVector>
    </Basis>
    <Basis type="BSplineBasis" index="1">
     <KnotVector degree="1">0 0 1 1</KnotVector>
    </Basis>
   </Basis>
   <weights>1 0.8090169943749475 1 1 0.8090169943749475 1</weights>
  </Basis>
  <coefs geoDim="2">
-0.43178105290827123 -0.8942956348249516
-0.499135249395209 -0.6870007331374358
-0.7170980077968172 -0.6870007331374357
-9.184850993605148e-17 -0.5
-0.36327126400268056 -0.4999999999999999
-0.4755282581475768 -0.15450849718747364
</coefs>
 </Geometry>
 <Geometry type="TensorNurbs2" id="10">
  <Basis type="TensorNurbsBasis2">
   <Basis type="TensorBSplineBasis2">
    <Basis type="BSplineBasis" index="0">
     <KnotVector degree="2">0 0 0 1 1 1</KnotVector>
    </Basis>
    <Basis type="BSplineBasis" index="1">
     <KnotVector degree="1">0 0 1 1</KnotVector>
    </Basis>
   </Basis>
   <weights>1 0.8270805742745617 1 1 1 1</weights>
  </Basis>
  <coefs geoDim="2">
-0.7170980077968172 -0.6870007331374357
-0.9209777972641753 -0.6870007331374357
-0.9960309535632927 -0.8765633673320323
-0.4755282581475768 -0.15450849718747364
-0.9510565162951536 -0.3090169943749473
-1.4265847744427305 -0.46352549156242095
</coefs>
 </Geometry>
 <Geometry type="TensorNurbs2" id="11">
  <Basis type="TensorNurbsBasis2">
   <Basis type="TensorBSplineBasis2">
    <Basis type="BSplineBasis" index="0">
     <KnotVector degree="2">0 0 0 1 1 1</KnotVector>
    </Basis>
    <Basis type="BSplineBasis" index="1">
     <KnotVector degree="1">0 0 1 1</KnotVector>
    </Basis>
   </Basis>
   <weights>1 0.24868988716485518 1 1 0.3387379202452915 1</weights>
  </Basis>
  <coefs geoDim="2">
-0.9960309535632927 -0.8765633673320323
-1.4261560949511622 -1.9629354648605486
-0.5258708108722105 -1.2181547059701727
-1.4265847744427305 -0.46352549156242095
-2.152751736493552 -2.9630085693726476
-2.755455298081545e-16 -1.5
</coefs>
 </Geometry>
 <Geometry type="TensorNurbs2" id="12">
  <Basis type="TensorNurbsBasis2">
   <Basis type="TensorBSplineBasis2">
    <Basis type="BSplineBasis" index="0">
     <KnotVector degree="2">0 0 0 1 1 1</KnotVector>
    </Basis>
    <Basis type="BSplineBasis" index="1">
     <KnotVector degree="1">0 0 1 1</KnotVector>
    </Basis>
   </Basis>
   <weights>1 0.8270805742745618 1 1 1 1</weights>
  </Basis>
  <coefs geoDim="2">
0.9960309535632925 -0.8765633673320328
0.9209777972641751 -0.687000733137436
0.7170980077968171 -0.6870007331374359
1.4265847744427302 -0.4635254915624214
0.9510565162951535 -0.3090169943749476
0.47552825814757677 -0.1545084971874738
</coefs>
 </Geometry>
 <Geometry type="TensorNurbs2" id="13">
  <Basis type="TensorNurbsBasis2">
   <Basis type="TensorBSplineBasis2">
    <Basis type="BSplineBasis" index="0">
     <KnotVector degree="2">0 0 0 1 1 1</KnotVector>
    </Basis>
    <Basis type="BSplineBasis" index="1">
     <KnotVector degree="1">0 0 1 1</KnotVector>
    </Basis>
   </Basis>
   <weights>1 0.8090169943749475 1 1 0.8090169943749475 1</weights>
  </Basis>
  <coefs geoDim="2">
0.7170980077968171 -0.6870007331374359
0.4991352493952088 -0.6870007331374359
0.43178105290827096 -0.8942956348249517
0.47552825814757677 -0.1545084971874738
0.36327126400268034 -0.5000000000000001
-9.184850993605148e-17 -0.5
</coefs>
 </Geometry>
 <Geometry type="TensorNurbs2" id="14">
  <Basis type="TensorNurbsBasis2">
   <Basis type="TensorBSplineBasis2">
    <Basis type="BSplineBasis" index="0">
     <KnotVector degree="2">0 0 0 1 1 1</KnotVector>
    </Basis>
    <Basis type="BSplineBasis" index="1">
     <KnotVector degree="1">0 0 1 1</KnotVector>
    </Basis>
   </Basis>
   <weights>1 0.8270805742745617 1 1 1 1</weights>
  </Basis>
  <coefs geoDim="2">
0.43178105290827096 -0.8942956348249517
0.36877873315327087 -1.0881968371387665
0.5258708108722101 -1.2181547059701727
-9.184850993605148e-17 -0.5
-1.8369701987210297e-16 -1
-2.755455298081545e-16 -1.5
</coefs>
 </Geometry>
 <Geometry type="TensorNurbs2" id="15">
  <Basis type="TensorNurbsBasis2">
   <Basis type="TensorBSplineBasis2">
    <Basis type="BSplineBasis" index="0">
     <KnotVector degree="2">0 0 0 1 1 1</KnotVector>
    </Basis>
    <Basis type="BSplineBasis" index="1">
     <KnotVector degree="1">0 0 1 1</KnotVector>
    </Basis>
   </Basis>
   <weights>1 0.24868988716485518 1 1 0.3387379202452915 1</weights>
  </Basis>
  <coefs geoDim="2">
0.5258708108722101 -1.2181547059701727
1.4261560949511607 -1.9629354648605495
0.9960309535632925 -0.8765633673320329
-2.755455298081545e-16 -1.5
2.152751736493551 -2.9630085693726484
1.4265847744427302 -0.4635254915624214
</coefs>
 </Geometry>
 <Geometry type="TensorNurbs2" id="16">
  <Basis type="TensorNurbsBasis2">
   <Basis type="TensorBSplineBasis2">
    <Basis type="BSplineBasis" index="0">
     <KnotVector degree="2">0 0 0 1 1 1</KnotVector>
    </Basis>
    <Basis type="BSplineBasis" index="1">
     <KnotVector degree="1">0 0 1 1</KnotVector>
    </Basis>
   </Basis>
   <weights>1 0.8270805742745618 1 1 1 1</weights>
  </Basis>
  <coefs geoDim="2">
1.1414517940212936 0.676408751665917
0.9379743147465416 0.6636070337637346
0.8749719949915414 0.4697058314499199
0.88167787843871 1.2135254915624207
0.5877852522924734 0.8090169943749472
0.2938926261462367 0.4045084971874736
</coefs>
 </Geometry>
 <Geometry type="TensorNurbs2" id="17">
  <Basis type="TensorNurbsBasis2">
   <Basis type="TensorBSplineBasis2">
    <Basis type="BSplineBasis" index="0">
     <KnotVector degree="2">0 0 0 1 1 1</KnotVector>
    </Basis>
    <Basis type="BSplineBasis" index="1">
     <KnotVector degree="1">0 0 1 1</KnotVector>
    </Basis>
   </Basis>
   <weights>1 0.8090169943749475 1 1 0.8090169943749475 1</weights>
  </Basis>
  <coefs geoDim="2">
0.8749719949915414 0.4697058314499199
0.8076177985046035 0.26241092976240415
0.9839533741923454 0.13429563482495138
0.2938926261462367 0.4045084971874736
0.5877852522924732 0.19098300562505244
0.47552825814757677 -0.1545084971874738
</coefs>
 </Geometry>
 <Geometry type="TensorNurbs2" id="18">
  <Basis type="TensorNurbsBasis2">
   <Basis type="TensorBSplineBasis2">
    <Basis type="BSplineBasis" index="0">
     <KnotVector degree="2">0 0 0 1 1 1</KnotVector>
    </Basis>
    <Basis type="BSplineBasis" index="1">
     <KnotVector degree="1">0 0 1 1</KnotVector>
    </Basis>
   </Basis>
   <weights>1 0.8270805742745617 1 1 1 1</weights>
  </Basis>
  <coefs geoDim="2">
0.9839533741923454 0.13429563482495138
1.1488955886810244 0.014458101335543969
1.3210369883737865 0.12370235548683102
0.47552825814757677 -0.1545084971874738
0.9510565162951535 -0.3090169943749476
1.4265847744427302 -0.4635254915624214
</coefs>
 </Geometry>
 <Geometry type="TensorNurbs2" id="19">
  <Basis type="TensorNurbsBasis2">
   <Basis type="TensorBSplineBasis2">
    <Basis type="BSplineBasis" index="0">
     <KnotVector degree="2">0 0 0 1 1 1</KnotVector>
    </Basis>
    <Basis type="BSplineBasis" index="1">
     <KnotVector degree="1">0 0 1 1</KnotVector>
    </Basis>
   </Basis>
   <weights>1 0.24868988716485518 1 1 0.3387379202452915 1</weights>
  </Basis>
  <coefs geoDim="2">
1.3210369883737865 0.12370235548683102
2.307569034893802 0.7497746298541539
1.1414517940212938 0.6764087516659171
1.4265847744427302 -0.4635254915624214
3.4832254789869235 1.13176856454315
0.88167787843871 1.2135254915624207
</coefs>
 </Geometry>
 <MultiPatch parDim="2" id="20">
  <patches type="id_range">0 19</patches>
  <interfaces>
0 1 3 2 0 1 1 1
0 2 1 1 0 1 1 1
0 4 6 4 0 1 0 0
1 2 2 1 0 1 1 1
2 2 3 1 0 1 1 1
2 4 16 4 0 1 0 0
4 1 7 2 0 1 1 1
4 2 5 1 0 1 1 1
4 4 10 4 0 1 0 0
5 2 6 1 0 1 1 1
6 2 7 1 0 1 1 1
8 1 11 2 0 1 1 1
8 2 9 1 0 1 1 1
8 4 14 4 0 1 0 0
9 2 10 1 0 1 1 1
10 2 11 1 0 1 1 1
12 1 15 2 0 1 1 1
12 2 13 1 0 1 1 1
12 4 18 4 0 1 0 0
13 2 14 1 0 1 1 1
14 2 15 1 0 1 1 1
16 1 19 2 0 1 1 1
16 2 17 1 0 1 1 1
17 2 18 1 0 1 1 1
18 2 19 1 0 1 1 1
</interfaces>
  <boundary name="centre">
1 4
5 4
9 4
13 4
17 4
</boundary>
  <boundary name="holes">
0 3
1 3
2 3
3 3
4 3
5 3
6 3
7 3
8 3
9 3
10 3
11 3
12 3
13 3
14 3
15 3
16 3
17 3
18 3
19 3
</boundary>
  <boundary name="rim">
3 4
7 4
11 4
15 4
19 4
</boundary>
 </MultiPatch>
</xml>
